# Written by `just reference`, from the table of parameters.

from typing import Literal

from ._table import Table
from ._types import Counts, Flags, Groups, Names, Numbers, Progress, Quantities, TableSource

def analyze(
    *,
    laa_nodes: Counts | None = None,
    wifi_nodes: Counts | None = None,
    backoff: Literal["fcw", "vcw"] | Names | None = None,
    laa_class: Counts | None = None,
    wifi_access: Literal["dcf", "voice", "video", "best-effort", "background", "ap-voice", "ap-video", "ap-best-effort", "ap-background"] | Names | None = None,
    laa_window: Counts | None = None,
    wifi_window: Counts | None = None,
    laa_max_window: Counts | None = None,
    wifi_max_window: Counts | None = None,
    laa_attempts: Counts | None = None,
    wifi_attempts: Counts | None = None,
    slot: Quantities | None = None,
    laa_tx: Quantities | None = None,
    wifi_tx: Quantities | None = None,
    wifi_collision_tx: Quantities | None = None,
    laa_defer: Quantities | None = None,
    wifi_defer: Quantities | None = None,
    hidden_laa: Counts | None = None,
    hidden_wifi: Counts | None = None,
    per: Numbers | None = None,
    rate: Quantities | None = None,
    snr: Quantities | None = None,
    bandwidth: Quantities | None = None,
    protocol: Literal["slotted", "standard"] | Names | None = None,
    traffic: Literal["constant", "poisson", "on-off", "saturated", "periodic", "xr", "trace"] | Names | None = None,
    packet_size: Quantities | None = None,
    on_time: Quantities | None = None,
    off_time: Quantities | None = None,
    arrival_rate: Quantities | None = None,
    delay_model: Literal["bound", "paper"] | Names | None = None,
    violation: Numbers | None = None,
    delay_bound: Quantities | None = None,
    theta: Numbers | None = None,
    together: Groups | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Table:
    """Solves the model on a grid of parameters.

    The keys are the command line's. A list, a range or an array is an axis, and the result has rows for every
    combination. A quantity needs its unit, as in `"5 ms"` or `([1, 2, 5], "ms")`. `None` leaves a key out.
    Bad input raises `InputError`, and notes are warnings of the category `Note`.

    Parameters
    ----------
    laa_nodes : 0 to 10000; default: 5
        LAA stations that hear each other; 0 gives a Wi-Fi-only network. A site counts its own.
    wifi_nodes : 0 to 10000; default: 5
        Wi-Fi nodes that hear each other and the stations. A site counts its own.
    backoff : fcw, vcw; default: vcw
        Whether a station's window stays fixed or doubles after a collision.
    laa_class : 1 to 4; if left out: no preset
        Preset for `slot`, `laa_defer`, `laa_window` and `laa_max_window`; class 4 also sets 7 attempts; limits
        `laa_tx`.
    wifi_access : dcf, voice, video, best-effort, background, ap-voice, ap-video, ap-best-effort, ap-background; if left
    out: no preset
        Preset for `slot`, `wifi_defer`, `wifi_window`, `wifi_max_window`, `wifi_attempts` and the countdown rule; `ap-`
        marks an access point's.
    laa_window : 1 to 268435456; default: 16
        A station's first counter is drawn below this: a standard's CW plus one.
    wifi_window : 1 to 268435456; default: 32
        A Wi-Fi node's first counter is drawn below this.
    laa_max_window : 1 to 268435456; if left out: no cap
        Where a station's window stops doubling.
    wifi_max_window : 1 to 268435456; if left out: no cap
        Where a Wi-Fi window stops doubling.
    laa_attempts : 1 to 64; default: 6
        A station's attempts before it drops a packet, the first included.
    wifi_attempts : 1 to 64; default: 6
        A Wi-Fi node's attempts before it drops a packet.
    slot : 1e-9 to 1 s; default: 10 us
        An idle backoff slot.
    laa_tx : 1e-9 to 1 s; default: 1 ms
        The length of a station's burst.
    wifi_tx : 1e-9 to 1 s; default: 1 ms
        The length of a successful Wi-Fi transmission, with its acknowledgement.
    wifi_collision_tx : 1e-9 to 1 s; if left out: as `wifi_tx`
        The length of a collided Wi-Fi transmission.
    laa_defer : 0 to 1 s; default: 34 us
        The idle time that a station waits before it counts down.
    wifi_defer : 0 to 1 s; default: 50 us
        The idle time that a Wi-Fi node waits: DIFS or AIFS.
    hidden_laa : 0 to 10000; default: 0
        Further stations that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    hidden_wifi : 0 to 10000; default: 0
        Further Wi-Fi nodes that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    per : 0 to 0.999999; default: 0
        The probability that the channel corrupts a collision-free burst: a station's, or on a site any radio's.
    rate : 1e-3 to 1e15 bit/s; if left out: from `snr`
        The rate during a burst: a station's, or on a site any radio's.
    snr : -100 to 200 dB; default: 30 dB
        Gives the Shannon rate over `bandwidth`, in place of `rate`.
    bandwidth : 1 to 1e12 Hz; default: 5 MHz
        The width of the channel.
    protocol : slotted, standard; default: slotted
        The paper's slots, or separate defers with the countdown rules of the standards, which a site always has.
    traffic : constant, poisson, on-off, saturated, periodic, xr, trace; default: constant
        How bits arrive at a station, or for a link of a site; the last four are for sites.
    packet_size : 1 to 1e12 bit; default: 1500 B
        The size of a Poisson or periodic packet.
    on_time : 1e-6 to 1e6 s; default: 10 ms
        How long an on-off source stays on, exponentially distributed.
    off_time : 1e-6 to 1e6 s; default: 10 ms
        How long an on-off source stays off, exponentially distributed.
    arrival_rate : 1e-3 to 1e15 bit/s; if left out: no queue
        The mean load on each station, or on each link of a site, Wi-Fi's too; in an analysis it takes the place of
        `violation`.
    delay_model : bound, paper; default: bound
        A bound on the share of late bits, or the paper's optimistic formula.
    violation : 1e-30 to 0.999999; if left out: none
        The share of bits that may be later than `delay_bound`; with it, a simulation finds the largest load.
        `reliability` gives 1 less this.
    delay_bound : 1e-9 to 1e6 s; if left out: none
        The delay, queueing included, beyond which a bit is late.
    theta : 0 to 1e6; default: 0
        How fast the queue's tail must fall, per bit; 0 asks for nothing.
    together : names of axes, or several lists of them
        These axes step side by side, and are not combined.
    jobs : default: one for each core
        The number of threads; results do not depend on it.
    progress : default: a bar in a terminal or a notebook
        True, False, or a function that is called with a label, the steps done and all steps.
    """

def simulate(
    *,
    laa_nodes: Counts | None = None,
    wifi_nodes: Counts | None = None,
    backoff: Literal["fcw", "vcw"] | Names | None = None,
    laa_class: Counts | None = None,
    wifi_access: Literal["dcf", "voice", "video", "best-effort", "background", "ap-voice", "ap-video", "ap-best-effort", "ap-background"] | Names | None = None,
    laa_window: Counts | None = None,
    wifi_window: Counts | None = None,
    laa_max_window: Counts | None = None,
    wifi_max_window: Counts | None = None,
    laa_attempts: Counts | None = None,
    wifi_attempts: Counts | None = None,
    slot: Quantities | None = None,
    laa_tx: Quantities | None = None,
    wifi_tx: Quantities | None = None,
    wifi_collision_tx: Quantities | None = None,
    laa_defer: Quantities | None = None,
    wifi_defer: Quantities | None = None,
    hidden_laa: Counts | None = None,
    hidden_wifi: Counts | None = None,
    per: Numbers | None = None,
    rate: Quantities | None = None,
    snr: Quantities | None = None,
    bandwidth: Quantities | None = None,
    protocol: Literal["slotted", "standard"] | Names | None = None,
    duration: Quantities | None = None,
    replications: Counts | None = None,
    seed: Counts | None = None,
    estimator: Literal["auto", "direct", "cloning", "splitting"] | Names | None = None,
    precision: Numbers | None = None,
    traffic: Literal["constant", "poisson", "on-off", "saturated", "periodic", "xr", "trace"] | Names | None = None,
    packet_size: Quantities | None = None,
    on_time: Quantities | None = None,
    off_time: Quantities | None = None,
    arrival_rate: Quantities | None = None,
    laa_arrival_rate: Quantities | None = None,
    wifi_arrival_rate: Quantities | None = None,
    violation: Numbers | None = None,
    delay_bound: Quantities | None = None,
    delay_of: Literal["bits", "packets"] | Names | None = None,
    nodes_file: TableSource | None = None,
    losses_file: TableSource | None = None,
    flows_file: TableSource | None = None,
    period: Quantities | None = None,
    phase: Quantities | None = None,
    jitter: Quantities | None = None,
    size_spread: Numbers | None = None,
    discard_after: Quantities | None = None,
    laa_technology: Literal["generic", "laa", "nr-u"] | Names | None = None,
    wifi_technology: Literal["generic", "wifi5", "wifi6"] | Names | None = None,
    streams: Counts | None = None,
    mcs: Counts | None = None,
    aggregation: Counts | None = None,
    rts: Flags | None = None,
    capture: Flags | None = None,
    tti: Quantities | None = None,
    harq_delay: Quantities | None = None,
    layout: Literal["3gpp-indoor"] | Names | None = None,
    laa_as_wifi: Flags | None = None,
    laa_power: Quantities | None = None,
    wifi_power: Quantities | None = None,
    laa_threshold: Quantities | None = None,
    wifi_threshold: Quantities | None = None,
    preamble_threshold: Quantities | None = None,
    sensing_time: Quantities | None = None,
    ack_timeout: Quantities | None = None,
    link_model: Literal["fixed", "adaptive"] | Names | None = None,
    link_margin: Quantities | None = None,
    required_sinr: Quantities | None = None,
    burst_size: Quantities | None = None,
    overhead: Quantities | None = None,
    laa_alignment: Literal["reservation", "gap"] | Names | None = None,
    laa_grid: Quantities | None = None,
    channel: Literal["itu-umi", "3gpp-umi", "3gpp-office", "itu-inh"] | Names | None = None,
    carrier: Quantities | None = None,
    noise_density: Quantities | None = None,
    noise_figure: Quantities | None = None,
    drops: Counts | None = None,
    rows: Literal["summary", "tail", "users", "links"] | Names | None = None,
    theta: Numbers | None = None,
    together: Groups | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Table:
    """Simulates channel access, and measures capacity and delay.

    The keys are the command line's. A list, a range or an array is an axis, and the result has rows for every
    combination. A quantity needs its unit, as in `"5 ms"` or `([1, 2, 5], "ms")`. `None` leaves a key out.
    Bad input raises `InputError`, and notes are warnings of the category `Note`.

    Parameters
    ----------
    laa_nodes : 0 to 10000; default: 5
        LAA stations that hear each other; 0 gives a Wi-Fi-only network. A site counts its own.
    wifi_nodes : 0 to 10000; default: 5
        Wi-Fi nodes that hear each other and the stations. A site counts its own.
    backoff : fcw, vcw; default: vcw
        Whether a station's window stays fixed or doubles after a collision.
    laa_class : 1 to 4; if left out: no preset
        Preset for `slot`, `laa_defer`, `laa_window` and `laa_max_window`; class 4 also sets 7 attempts; limits
        `laa_tx`.
    wifi_access : dcf, voice, video, best-effort, background, ap-voice, ap-video, ap-best-effort, ap-background; if left
    out: no preset
        Preset for `slot`, `wifi_defer`, `wifi_window`, `wifi_max_window`, `wifi_attempts` and the countdown rule; `ap-`
        marks an access point's.
    laa_window : 1 to 268435456; default: 16
        A station's first counter is drawn below this: a standard's CW plus one.
    wifi_window : 1 to 268435456; default: 32
        A Wi-Fi node's first counter is drawn below this.
    laa_max_window : 1 to 268435456; if left out: no cap
        Where a station's window stops doubling.
    wifi_max_window : 1 to 268435456; if left out: no cap
        Where a Wi-Fi window stops doubling.
    laa_attempts : 1 to 64; default: 6
        A station's attempts before it drops a packet, the first included.
    wifi_attempts : 1 to 64; default: 6
        A Wi-Fi node's attempts before it drops a packet.
    slot : 1e-9 to 1 s; default: 10 us
        An idle backoff slot.
    laa_tx : 1e-9 to 1 s; default: 1 ms
        The length of a station's burst.
    wifi_tx : 1e-9 to 1 s; default: 1 ms
        The length of a successful Wi-Fi transmission, with its acknowledgement.
    wifi_collision_tx : 1e-9 to 1 s; if left out: as `wifi_tx`
        The length of a collided Wi-Fi transmission.
    laa_defer : 0 to 1 s; default: 34 us
        The idle time that a station waits before it counts down.
    wifi_defer : 0 to 1 s; default: 50 us
        The idle time that a Wi-Fi node waits: DIFS or AIFS.
    hidden_laa : 0 to 10000; default: 0
        Further stations that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    hidden_wifi : 0 to 10000; default: 0
        Further Wi-Fi nodes that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    per : 0 to 0.999999; default: 0
        The probability that the channel corrupts a collision-free burst: a station's, or on a site any radio's.
    rate : 1e-3 to 1e15 bit/s; if left out: from `snr`
        The rate during a burst: a station's, or on a site any radio's.
    snr : -100 to 200 dB; default: 30 dB
        Gives the Shannon rate over `bandwidth`, in place of `rate`.
    bandwidth : 1 to 1e12 Hz; default: 5 MHz
        The width of the channel.
    protocol : slotted, standard; default: slotted
        The paper's slots, or separate defers with the countdown rules of the standards, which a site always has.
    duration : 1e-3 to 1e8 s; default: 100 s
        The simulated time of a replication; cloning chooses its own.
    replications : 1 to 100000; default: 16
        Independent runs of each point; sixteen run at once on a core.
    seed : 0 to 9223372036854775807; default: 1
        Names the random streams.
    estimator : auto, direct, cloning, splitting; default: auto
        Where plain runs (`direct`) are unreliable or miss `precision`, `auto` measures capacity by `cloning` and the
        share of late bits by `splitting`.
    precision : 1e-4 to 0.1; default: 0.01
        The relative half-width to aim for with 16 replications: of a capacity or a largest load, and ten times as much
        of a share of late bits.
    traffic : constant, poisson, on-off, saturated, periodic, xr, trace; default: constant
        How bits arrive at a station, or for a link of a site; the last four are for sites.
    packet_size : 1 to 1e12 bit; default: 1500 B
        The size of a Poisson or periodic packet.
    on_time : 1e-6 to 1e6 s; default: 10 ms
        How long an on-off source stays on, exponentially distributed.
    off_time : 1e-6 to 1e6 s; default: 10 ms
        How long an on-off source stays off, exponentially distributed.
    arrival_rate : 1e-3 to 1e15 bit/s; if left out: no queue
        The mean load on each station, or on each link of a site, Wi-Fi's too; in an analysis it takes the place of
        `violation`.
    laa_arrival_rate : 1e-3 to 1e15 bit/s; if left out: as `arrival_rate`
        The mean load on each link of a site's stations.
    wifi_arrival_rate : 1e-3 to 1e15 bit/s; if left out: as `arrival_rate`
        The mean load on each Wi-Fi link of a site.
    violation : 1e-30 to 0.999999; if left out: none
        The share of bits that may be later than `delay_bound`; with it, a simulation finds the largest load.
        `reliability` gives 1 less this.
    delay_bound : 1e-9 to 1e6 s; if left out: none
        The delay, queueing included, beyond which a bit is late.
    delay_of : bits, packets; default: bits
        Whether delays are counted over bits, or over packets by their last bit.
    nodes_file : a path or a data frame; if left out: no site
        A CSV, workbook or Parquet file of radios, which makes the simulation a site.
    losses_file : a path or a data frame; if left out: from positions
        A file of measured or ray-traced losses between a site's radios.
    flows_file : a path or a data frame; if left out: the nodes file's `to`
        A file of a site's links, each with its traffic and its delay target.
    period : 1e-8 to 1e6 s; if left out: from `arrival_rate`
        The time from one periodic packet to the next, or the mean gap of Poisson packets.
    phase : 0 to 1e6 s; if left out: drawn in each replication
        When a periodic flow's first packet comes.
    jitter : 0 to 1000 s; if left out: 0; 2 ms for `xr`
        The standard deviation of a periodic packet's arrival.
    size_spread : 0 to 1; if left out: 0; 10.5% for `xr`
        The standard deviation of a periodic packet's size, over its mean.
    discard_after : 1e-6 to 1e4 s; if left out: never
        At the start of a burst or a TTI, data older than this is lost.
    laa_technology : generic, laa, nr-u; if left out: `generic`
        The standard of a site's stations that have no `technology`; `generic` is ideal.
    wifi_technology : generic, wifi5, wifi6; if left out: `generic`
        The standard of a site's Wi-Fi radios that have no `technology`; `generic` is ideal.
    streams : 1 to 8; if left out: 2
        Multiplies a real radio's rates, and the SINR that each needs.
    mcs : 0 to 14; if left out: rate control
        A fixed level for real radios, counted from 0.
    aggregation : 1 to 1024; if left out: 64 for `wifi5`, 256 for `wifi6`
        The most MPDUs in a burst of real Wi-Fi.
    rts : true, false; if left out: false
        Whether RTS and CTS go before each burst of real Wi-Fi.
    capture : true, false; if left out: false
        Whether real Wi-Fi that is reading a frame can turn to a later one.
    tti : 3e-5 to 1 s; if left out: 1 ms for `laa`, 500 us for `nr-u`
        A real station's slot of data.
    harq_delay : 0 to 1 s; if left out: 7 ms for `laa`, 2 ms for `nr-u`
        From the end of a failed TTI until its data may go again.
    layout : 3gpp-indoor; if left out: no site
        A site that places its own radios in each drop: the indoor hall of TR 36.889, with 18 dBm, 20 MHz and the
        channel `itu-inh`.
    laa_as_wifi : true, false; default: false
        Whether a site's stations take the threshold, channel access and times of Wi-Fi: the yardstick of TR 36.889.
    laa_power : 1e-15 to 1e6 W; default: 23 dBm
        A station's transmit power.
    wifi_power : 1e-15 to 1e6 W; default: 23 dBm
        A Wi-Fi radio's transmit power.
    laa_threshold : 1e-30 to 1e6 W; default: -72 dBm
        The total power from which a station finds the channel busy.
    wifi_threshold : 1e-30 to 1e6 W; default: -62 dBm
        The total power from which Wi-Fi finds the channel busy.
    preamble_threshold : 1e-30 to 1e6 W; default: -82 dBm
        The power from which Wi-Fi hears a single Wi-Fi transmission.
    sensing_time : 1e-9 to 1 s; default: 4 us
        From the start of a transmission until others notice it.
    ack_timeout : 0 to 1 s; default: 45 us
        What a Wi-Fi sender waits after a failed frame.
    link_model : fixed, adaptive; default: fixed
        Whether a link's rate and required SINR are given, or follow from its SNR.
    link_margin : 0 to 100 dB; default: 3 dB
        The part of its SNR that an adaptive link keeps in reserve for interference; real radios keep none unless it is
        given.
    required_sinr : -100 to 200 dB; default: 10 dB
        The SINR below which a burst fails.
    burst_size : 1e-3 to 1e15 bit; if left out: from `rate`
        What a full burst carries, in place of `rate`.
    overhead : 0 to 1 s; default: 0 s
        The part of a burst that carries no data, and that a short burst takes too.
    laa_alignment : reservation, gap; default: reservation
        Whether a station radiates until its grid's next boundary, or puts off its countdown to end on one.
    laa_grid : 0 to 1 s; if left out: no grid
        The time between the instants at which a station's data may start; 0 for no grid.
    channel : itu-umi, 3gpp-umi, 3gpp-office, itu-inh; default: itu-umi
        The model of path loss and shadowing.
    carrier : 5e8 to 1e11 Hz; default: 5 GHz
        The carrier frequency.
    noise_density : 1e-30 to 1e-3 W/Hz; default: -174 dBm/Hz
        Thermal noise.
    noise_figure : 0 to 100 dB; default: 0 dB
        What a receiver adds to the noise; unless it is given, a `layout` has its own.
    drops : 1 to 10000000; default: 1
        Independent placements of the users, or draws of a site's positions and losses.
    rows : summary, tail, users, links; default: summary
        `tail` gives a simulation a row for each delay, `links` a site a row for each link, and `users` an allocation a
        row for each user.
    theta : 0 to 1e6; default: 0
        How fast the queue's tail must fall, per bit; 0 asks for nothing.
    together : names of axes, or several lists of them
        These axes step side by side, and are not combined.
    jobs : default: one for each core
        The number of threads; results do not depend on it.
    progress : default: a bar in a terminal or a notebook
        True, False, or a function that is called with a label, the steps done and all steps.
    """

def allocate(
    *,
    laa_nodes: Counts | None = None,
    wifi_nodes: Counts | None = None,
    backoff: Literal["fcw", "vcw"] | Names | None = None,
    laa_class: Counts | None = None,
    wifi_access: Literal["dcf", "voice", "video", "best-effort", "background", "ap-voice", "ap-video", "ap-best-effort", "ap-background"] | Names | None = None,
    laa_window: Counts | None = None,
    wifi_window: Counts | None = None,
    laa_max_window: Counts | None = None,
    wifi_max_window: Counts | None = None,
    laa_attempts: Counts | None = None,
    wifi_attempts: Counts | None = None,
    slot: Quantities | None = None,
    laa_tx: Quantities | None = None,
    wifi_tx: Quantities | None = None,
    wifi_collision_tx: Quantities | None = None,
    laa_defer: Quantities | None = None,
    wifi_defer: Quantities | None = None,
    hidden_laa: Counts | None = None,
    hidden_wifi: Counts | None = None,
    per: Numbers | None = None,
    bandwidth: Quantities | None = None,
    protocol: Literal["slotted", "standard"] | Names | None = None,
    seed: Counts | None = None,
    precision: Numbers | None = None,
    delay_model: Literal["bound", "paper"] | Names | None = None,
    violation: Numbers | None = None,
    delay_bound: Quantities | None = None,
    users: Counts | None = None,
    users_file: TableSource | None = None,
    channel: Literal["itu-umi", "3gpp-umi", "3gpp-office", "itu-inh"] | Names | None = None,
    carrier: Quantities | None = None,
    area: Quantities | None = None,
    fading: Literal["none", "rayleigh"] | Names | None = None,
    noise_density: Quantities | None = None,
    noise_figure: Quantities | None = None,
    total_power: Quantities | None = None,
    static_power: Quantities | None = None,
    idle_power: Quantities | None = None,
    amplifier_efficiency: Numbers | None = None,
    energy_accounting: Literal["exact", "paper"] | Names | None = None,
    min_rate: Quantities | None = None,
    capacity_from: Literal["analysis", "simulation"] | Names | None = None,
    verify: Flags | None = None,
    scheme: Literal["proposed", "water-filling", "channel-inversion", "equal"] | Names | None = None,
    objective: Literal["capacity", "efficiency", "proportional", "max-min", "power"] | Names | None = None,
    bandwidth_split: Literal["equal", "continuous", "subchannels"] | Names | None = None,
    subchannels: Counts | None = None,
    drops: Counts | None = None,
    rows: Literal["summary", "tail", "users", "links"] | Names | None = None,
    theta: Numbers | None = None,
    together: Groups | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Table:
    """Divides a station's power and bandwidth among its users.

    The keys are the command line's. A list, a range or an array is an axis, and the result has rows for every
    combination. A quantity needs its unit, as in `"5 ms"` or `([1, 2, 5], "ms")`. `None` leaves a key out.
    Bad input raises `InputError`, and notes are warnings of the category `Note`.

    Parameters
    ----------
    laa_nodes : 0 to 10000; default: 5
        LAA stations that hear each other; 0 gives a Wi-Fi-only network. A site counts its own.
    wifi_nodes : 0 to 10000; default: 5
        Wi-Fi nodes that hear each other and the stations. A site counts its own.
    backoff : fcw, vcw; default: vcw
        Whether a station's window stays fixed or doubles after a collision.
    laa_class : 1 to 4; if left out: no preset
        Preset for `slot`, `laa_defer`, `laa_window` and `laa_max_window`; class 4 also sets 7 attempts; limits
        `laa_tx`.
    wifi_access : dcf, voice, video, best-effort, background, ap-voice, ap-video, ap-best-effort, ap-background; if left
    out: no preset
        Preset for `slot`, `wifi_defer`, `wifi_window`, `wifi_max_window`, `wifi_attempts` and the countdown rule; `ap-`
        marks an access point's.
    laa_window : 1 to 268435456; default: 16
        A station's first counter is drawn below this: a standard's CW plus one.
    wifi_window : 1 to 268435456; default: 32
        A Wi-Fi node's first counter is drawn below this.
    laa_max_window : 1 to 268435456; if left out: no cap
        Where a station's window stops doubling.
    wifi_max_window : 1 to 268435456; if left out: no cap
        Where a Wi-Fi window stops doubling.
    laa_attempts : 1 to 64; default: 6
        A station's attempts before it drops a packet, the first included.
    wifi_attempts : 1 to 64; default: 6
        A Wi-Fi node's attempts before it drops a packet.
    slot : 1e-9 to 1 s; default: 10 us
        An idle backoff slot.
    laa_tx : 1e-9 to 1 s; default: 1 ms
        The length of a station's burst.
    wifi_tx : 1e-9 to 1 s; default: 1 ms
        The length of a successful Wi-Fi transmission, with its acknowledgement.
    wifi_collision_tx : 1e-9 to 1 s; if left out: as `wifi_tx`
        The length of a collided Wi-Fi transmission.
    laa_defer : 0 to 1 s; default: 34 us
        The idle time that a station waits before it counts down.
    wifi_defer : 0 to 1 s; default: 50 us
        The idle time that a Wi-Fi node waits: DIFS or AIFS.
    hidden_laa : 0 to 10000; default: 0
        Further stations that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    hidden_wifi : 0 to 10000; default: 0
        Further Wi-Fi nodes that disturb without being heard, by the paper's formula; to simulate them, describe a site.
    per : 0 to 0.999999; default: 0
        The probability that the channel corrupts a collision-free burst: a station's, or on a site any radio's.
    bandwidth : 1 to 1e12 Hz; default: 5 MHz
        The width of the channel.
    protocol : slotted, standard; default: slotted
        The paper's slots, or separate defers with the countdown rules of the standards, which a site always has.
    seed : 0 to 9223372036854775807; default: 1
        Names the random streams.
    precision : 1e-4 to 0.1; default: 0.01
        The relative half-width to aim for with 16 replications: of a capacity or a largest load, and ten times as much
        of a share of late bits.
    delay_model : bound, paper; default: bound
        A bound on the share of late bits, or the paper's optimistic formula.
    violation : 1e-30 to 0.999999; if left out: none
        The share of bits that may be later than `delay_bound`; with it, a simulation finds the largest load.
        `reliability` gives 1 less this.
    delay_bound : 1e-9 to 1e6 s; if left out: none
        The delay, queueing included, beyond which a bit is late.
    users : 1 to 100000; default: 20
        Users dropped at random around the station.
    users_file : a path or a data frame; if left out: random drops
        A CSV, workbook or Parquet file of users, in place of `users`.
    channel : itu-umi, 3gpp-umi, 3gpp-office, itu-inh; default: itu-umi
        The model of path loss and shadowing.
    carrier : 5e8 to 1e11 Hz; default: 5 GHz
        The carrier frequency.
    area : 1 to 1e5 m; default: 500 m
        The side of the whole area; a station's users fall in a square of side area/√N.
    fading : none, rayleigh; default: none
        Small-scale fading, drawn once for each user and drop.
    noise_density : 1e-30 to 1e-3 W/Hz; default: -174 dBm/Hz
        Thermal noise.
    noise_figure : 0 to 100 dB; default: 0 dB
        What a receiver adds to the noise; unless it is given, a `layout` has its own.
    total_power : 1e-12 to 1e6 W; default: 23 dBm
        The transmit power to divide.
    static_power : 0 to 1e6 W; default: 0.1 W
        What the station draws at all times.
    idle_power : 0 to 1e6 W; default: 0.1 W
        What the station draws while it senses the channel.
    amplifier_efficiency : 1e-6 to 1; default: 0.1
        The share of the amplifier's power that is radiated.
    energy_accounting : exact, paper; default: exact
        The share of time on air from the fixed point, or from the paper's counts.
    min_rate : 0 to 1e15 bit/s; if left out: none
        The effective capacity that each user must get.
    capacity_from : analysis, simulation; default: analysis
        Whether the users' capacities come from the formulas, or are measured.
    verify : true, false; default: false
        Whether to simulate each served user at its own rate and load, for a `verdict`.
    scheme : proposed, water-filling, channel-inversion, equal; default: proposed
        The optimum, or a baseline that spends the whole budget.
    objective : capacity, efficiency, proportional, max-min, power; default: capacity
        What `proposed` seeks: the most weighted capacity, that for each joule, proportional or max-min fairness, or the
        least power; the baselines take no notice.
    bandwidth_split : equal, continuous, subchannels; default: equal
        How `proposed` may divide the bandwidth.
    subchannels : 1 to 10000; if left out: none
        How many equal subchannels there are to hand out.
    drops : 1 to 10000000; default: 1
        Independent placements of the users, or draws of a site's positions and losses.
    rows : summary, tail, users, links; default: summary
        `tail` gives a simulation a row for each delay, `links` a site a row for each link, and `users` an allocation a
        row for each user.
    theta : 0 to 1e6; default: 0
        How fast the queue's tail must fall, per bit; 0 asks for nothing.
    together : names of axes, or several lists of them
        These axes step side by side, and are not combined.
    jobs : default: one for each core
        The number of threads; results do not depend on it.
    progress : default: a bar in a terminal or a notebook
        True, False, or a function that is called with a label, the steps done and all steps.
    """
