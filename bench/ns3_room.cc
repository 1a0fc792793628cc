// A room of saturated 802.11a senders and one receiver in ns-3, as a baseline for the site
// simulator: 1500-byte payloads at 54 Mbit/s, DCF with 7 attempts, 60 dB between any two radios.
//
//   g++ -O2 -std=c++17 ns3_room.cc -o ns3_room -lns3-{core,network,mobility,propagation,wifi}
//   ./ns3_room --senders=10 --seconds=10
//
// It prints one line of JSON. Setting up and warming up are not timed.

#include <cstdio>
#include <ctime>

#include <ns3/core-module.h>
#include <ns3/mobility-module.h>
#include <ns3/network-module.h>
#include <ns3/propagation-module.h>
#include <ns3/wifi-module.h>

using namespace ns3;

namespace {

constexpr uint32_t kPayloadBytes = 1500;
constexpr uint16_t kProtocol = 1;
constexpr double kWarmUpSeconds = 0.5;

uint64_t delivered = 0;

bool Receive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
    ++delivered;
    return true;
}

void Send(Ptr<NetDevice> sender, Address receiver) {
    sender->Send(Create<Packet>(kPayloadBytes), receiver, kProtocol);
}

// Each frame that leaves a queue is replaced, so that ns-3 spends no time on surplus packets.
void Replace(Ptr<NetDevice> sender, Address receiver, Ptr<const WifiMpdu>) {
    Simulator::ScheduleNow(&Send, sender, receiver);
}

void ReplaceDropped(Ptr<NetDevice> sender, Address receiver, WifiMacDropReason,
                    Ptr<const WifiMpdu> frame) {
    Replace(sender, receiver, frame);
}

NetDeviceContainer BuildRoom(NodeContainer& nodes) {
    MobilityHelper().Install(nodes);
    auto loss = CreateObject<MatrixPropagationLossModel>();
    loss->SetDefaultLoss(60);
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(20));
    phy.Set("TxPowerEnd", DoubleValue(20));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode",
                                 StringValue("OfdmRate54Mbps"), "MaxSsrc", UintegerValue(7));
    return wifi.Install(phy, mac, nodes);
}

void Saturate(Ptr<NetDevice> sender, Address receiver) {
    auto mac = DynamicCast<WifiNetDevice>(sender)->GetMac();
    mac->TraceConnectWithoutContext("AckedMpdu", MakeBoundCallback(&Replace, sender, receiver));
    mac->TraceConnectWithoutContext("DroppedMpdu",
                                    MakeBoundCallback(&ReplaceDropped, sender, receiver));
    for (int waiting = 0; waiting < 2; ++waiting) {
        Simulator::Schedule(MilliSeconds(1), &Send, sender, receiver);
    }
}

void RunFor(double seconds) {
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
}

}  // namespace

int main(int argc, char** argv) {
    uint32_t senders = 10;
    double seconds = 10;
    CommandLine command;
    command.AddValue("senders", "The number of saturated senders", senders);
    command.AddValue("seconds", "The simulated time that is measured", seconds);
    command.Parse(argc, argv);

    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(Seconds(1e6)));
    NodeContainer nodes(senders + 1);
    NetDeviceContainer devices = BuildRoom(nodes);
    Ptr<NetDevice> receiver = devices.Get(senders);
    receiver->SetReceiveCallback(MakeCallback(&Receive));
    for (uint32_t sender = 0; sender < senders; ++sender) {
        Saturate(devices.Get(sender), receiver->GetAddress());
    }

    RunFor(kWarmUpSeconds);
    delivered = 0;
    const std::clock_t begun = std::clock();
    RunFor(seconds);
    const double cpu_seconds = static_cast<double>(std::clock() - begun) / CLOCKS_PER_SEC;
    std::printf("{\"senders\": %u, \"throughput\": %.0f, \"simulated_per_cpu_second\": %.4f}\n",
                senders, 8.0 * kPayloadBytes * delivered / seconds, seconds / cpu_seconds);
    Simulator::Destroy();
}
