// An office floor of 802.11ac links in ns-3, as a baseline for real radios: one stream in 20 MHz,
// A-MPDUs of 1500-byte packets, Thompson sampling. Radio 2k sends to radio 2k + 1.
//
//   g++ -O2 -std=c++17 ns3_floor.cc -o ns3_floor -lns3-{core,network,mobility,propagation,wifi}
//   ./ns3_floor --radios=10 --gap=0.0015 --seconds=5 < losses.txt
//
// Each line of its input has two radios and their loss in dB. It prints one line of JSON. Setting
// up and warming up are not timed.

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
constexpr double kWarmUpSeconds = 2;
// A saturated sender's queue is filled up to so many packets, so often.
constexpr uint32_t kBacklog = 128;
constexpr double kRefillSeconds = 2e-3;

uint64_t delivered = 0;

bool Receive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
    ++delivered;
    return true;
}

void Offer(Ptr<NetDevice> sender, Address receiver, Ptr<ExponentialRandomVariable> gaps) {
    sender->Send(Create<Packet>(kPayloadBytes), receiver, 1);
    Simulator::Schedule(Seconds(gaps->GetValue()), &Offer, sender, receiver, gaps);
}

void Refill(Ptr<NetDevice> sender, Address receiver) {
    auto queue = DynamicCast<WifiNetDevice>(sender)->GetMac()->GetTxopQueue(AC_BE);
    for (uint32_t waiting = queue->GetNPackets(); waiting < kBacklog; ++waiting) {
        sender->Send(Create<Packet>(kPayloadBytes), receiver, 1);
    }
    Simulator::Schedule(Seconds(kRefillSeconds), &Refill, sender, receiver);
}

NetDeviceContainer BuildFloor(NodeContainer& nodes) {
    MobilityHelper().Install(nodes);
    auto losses = CreateObject<MatrixPropagationLossModel>();
    unsigned from, to;
    for (double loss; std::scanf("%u %u %lf", &from, &to, &loss) == 3;) {
        losses->SetLoss(nodes.Get(from)->GetObject<MobilityModel>(),
                        nodes.Get(to)->GetObject<MobilityModel>(), loss);
    }
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(losses);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
    phy.Set("TxPowerStart", DoubleValue(20));
    phy.Set("TxPowerEnd", DoubleValue(20));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(true));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ac);
    wifi.SetRemoteStationManager("ns3::ThompsonSamplingWifiManager");
    return wifi.Install(phy, mac, nodes);
}

}  // namespace

int main(int argc, char** argv) {
    uint32_t radios = 10;
    double gap = 0, seconds = 5;
    CommandLine command;
    command.AddValue("radios", "The number of radios", radios);
    command.AddValue("gap", "The mean seconds between Poisson packets; 0 saturates", gap);
    command.AddValue("seconds", "The simulated time that is measured", seconds);
    command.Parse(argc, argv);

    NodeContainer nodes(radios);
    NetDeviceContainer devices = BuildFloor(nodes);
    for (uint32_t radio = 0; radio + 1 < radios; radio += 2) {
        Ptr<NetDevice> sender = devices.Get(radio), receiver = devices.Get(radio + 1);
        receiver->SetReceiveCallback(MakeCallback(&Receive));
        const Time start = MilliSeconds(1 + radio);
        if (gap > 0) {
            auto gaps = CreateObject<ExponentialRandomVariable>();
            gaps->SetAttribute("Mean", DoubleValue(gap));
            Simulator::Schedule(start, &Offer, sender, receiver->GetAddress(), gaps);
        } else {
            Simulator::Schedule(start, &Refill, sender, receiver->GetAddress());
        }
    }

    Simulator::Stop(Seconds(kWarmUpSeconds));
    Simulator::Run();
    delivered = 0;
    const std::clock_t begun = std::clock();
    Simulator::Stop(Seconds(seconds));
    Simulator::Run();
    const double cpu_seconds = static_cast<double>(std::clock() - begun) / CLOCKS_PER_SEC;
    std::printf("{\"throughput\": %.0f, \"simulated_per_cpu_second\": %.4f}\n",
                8.0 * kPayloadBytes * delivered / seconds, seconds / cpu_seconds);
    Simulator::Destroy();
}
