//! Rules and constants against their sources.

use super::scene::{FILES, number, room};
use crate::support::assert_close;

/// The delays come from a separately written simulator of TS 37.213, 4.1.1.
#[test]
fn a_station_draws_anew_unless_a_whole_defer_before_its_data_was_idle() {
    let folder = room(
        "name,kind,to,arrival_rate,tx\nap,wifi,a,,200us\na,wifi,,,\nc,laa,u,20 kbit/s,\nu,laa,,,\n",
    );
    let rows = folder.rows(&format!(
        "{FILES} bandwidth=20MHz rate=50Mbit/s laa_class=3,4 laa_max_window=16 wifi_access=best-effort \
         wifi_max_window=16 ack_timeout=0us traffic=poisson packet_size=1000bit delay_of=packets duration=100s"
    ));
    assert_close(&rows[0]["mean_delay"], 332e-6, 0.03);
    assert_close(&rows[1]["mean_delay"], 674e-6, 0.03);
}

#[test]
fn wide_channels_have_their_own_numbers_of_subcarriers() {
    let folder = room("name,kind,to\na,wifi,b\nb,wifi,\n");
    let links = folder.rows(&format!(
        "{FILES} link_model=adaptive bandwidth=20MHz,40MHz,80MHz,160MHz rows=links duration=1s"
    ));
    assert_eq!(
        links.iter().map(|it| number(it, "link_rate")).collect::<Vec<_>>(),
        [78e6, 162e6, 351e6, 702e6]
    );
}

/// A cycle is 20 ms, 43 µs of defer and 7.5 slots of 9 µs.
#[test]
fn the_interval_of_a_regular_link_holds_its_share() {
    let folder = room("name,kind,to\na,wifi,b\nb,wifi,\n");
    let links = folder.rows(&format!(
        "{FILES} wifi_tx=20ms duration=1s wifi_access=best-effort rows=links seed=1..40"
    ));
    let holds =
        |link| (number(link, "share_low")..=number(link, "share_high")).contains(&(20.0 / 20.1105));
    assert!(links.iter().filter(|&link| holds(link)).count() >= 35);
}
