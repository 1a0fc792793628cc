//! The field's words for what we have named otherwise.

/// Some words without their case and separators, and what our names for them end in.
const JARGON: &[(&[&str], &str)] = &[
    (&["mcot", "cot", "txop", "txoplimit", "maxcot", "ppdu", "maxppdu"], "tx"),
    (&["cwmin", "cw", "contentionwindow", "minwindow"], "window"),
    (&["cwmax"], "max_window"),
    (&["edthreshold", "ed", "edt", "cca", "ccathreshold", "ccaed", "ccaedthreshold"], "threshold"),
    (&["pdthreshold", "pd", "ccasensitivity", "preambledetection"], "preamble_threshold"),
    (&["difs", "aifs", "aifsn", "deferperiod", "deferduration", "td"], "defer"),
    (&["capc", "priorityclass", "lbtclass", "lbtpriority"], "class"),
    (&["ac", "accesscategory", "edca"], "access"),
    (&["retrylimit", "retries", "maxretries"], "attempts"),
    (&["slottime", "aslottime"], "slot"),
    (&["ccatime", "accatime"], "sensing_time"),
    (&["txpower", "transmitpower", "ptx"], "power"),
    (&["nf"], "noise_figure"),
    (&["bler", "fer"], "per"),
    (&["pdb", "packetdelaybudget", "deadline", "latency", "maxdelay"], "delay_bound"),
    (&["qosexponent"], "theta"),
    (&["gnbs", "enbs", "basestations", "numgnbs", "numenbs"], "laa_nodes"),
];
/// What a word may start with, and the prefix that we have for it.
const OWNERS: [(&str, &str); 6] = [
    ("", ""),
    ("laa", "laa_"),
    ("nru", "laa_"),
    ("gnb", "laa_"),
    ("enb", "laa_"),
    ("wifi", "wifi_"),
];

/// Those of the `valid` names that mean what the field calls `word`.
pub fn our_names<'a>(word: &str, valid: &[&'a str]) -> Vec<&'a str> {
    let word: String =
        word.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let meaning = OWNERS.iter().find_map(|&(owner, prefix)| {
        let rest = word.strip_prefix(owner)?;
        Some((prefix, JARGON.iter().find(|entry| entry.0.contains(&rest))?.1))
    });
    let Some((prefix, ending)) = meaning else { return Vec::new() };
    let means_it = |name: &&str| match name.strip_suffix(ending) {
        Some("") => true,
        Some(owner @ ("laa_" | "wifi_")) => prefix.is_empty() || prefix == owner,
        _ => false,
    };
    valid.iter().copied().filter(means_it).collect()
}
