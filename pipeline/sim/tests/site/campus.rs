//! Large sites, whose drops are drawn without working out every pair.

use effcap_model::channel::{Channel, Propagation};
use effcap_model::units::{Hertz, Meters};
use effcap_sim::site::*;

use crate::support::{first_drop, site_of, wifi};

/// Pairs on a grid, with links from 5 m to too long. Every fourth receiver sends back.
fn campus(propagation: Propagation, spacing: f64) -> SiteDescription {
    let mut radios = Vec::new();
    for pair in 0..144u32 {
        let (near, far) = (format!("near {pair}"), format!("far {pair}"));
        let (x, y) = (spacing * f64::from(pair % 12), spacing * f64::from(pair / 12));
        let back = if pair % 4 == 0 { vec![near.as_str()] } else { Vec::new() };
        let ends = [(wifi(&near, &[&far]), 0.0), (wifi(&far, &back), 5.0 + f64::from(pair))];
        for (mut radio, east) in ends {
            radio.position = Some(RadioPosition::new(Meters(x + east), Meters(y), Meters(1.5)));
            radios.push(radio);
        }
    }
    let mut site = site_of(radios, &[]);
    site.settings.channel = Some(Channel::new(propagation, Hertz(5e9)).unwrap());
    site
}

#[test]
fn the_hidden_senders_are_those_found_with_no_path_left_out() {
    for propagation in [Propagation::Office, Propagation::ItuUmi, Propagation::StreetCanyon] {
        for spacing in [40.0, 300.0] {
            let mut site = campus(propagation, spacing);
            let pruned = first_drop(site.clone());
            site.settings.negligible_share = 0.0;
            let hidden = first_drop(site).hidden_senders();
            assert!(!hidden.is_empty(), "{propagation:?}, {spacing} m");
            assert_eq!(pruned.hidden_senders(), hidden, "{propagation:?}, {spacing} m");
        }
    }
}
