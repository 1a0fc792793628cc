//! Files as people save them give the clean file's result.

use crate::support::{Folder, STUDY, assert_says};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// The same text in each encoding and with each line end. It must fit Windows-1252's first 256.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.clone().into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
    ]
}

#[test]
fn users_files_in_many_dialects_give_one_result() {
    let clean = "name,path_loss_db,theta,per\nZoë,93.125,1e-5,0.1\nBo,120.5,0.001,\n";
    let dialects = [
        "name;path_loss_db;theta;per\nZoë;93,125;1,0E-05;0,1\nBo;120,5;0,001;\n",
        "sep=;\nname;path_loss_db;theta;per\nZoë;93.125;1e-5;0.1\nBo;120.5;0.001\n",
        "Name\tPath Loss (dB)\tθ (1/bit)\tPER (%)\nZoë\t93.125\t1e−5\t10\nBo\t120.5\t0.001\t\n",
        "Users of cell 7,,,\nPath loss,,,\n\n,name,path_loss_db,theta,per,notes\n,Zoë,93.125,1e-5,0.1,\"a, b\"\n,,,,,\n,Bo,120.5,0.001,,\n\n",
        "\"per\",\"theta\",\"gain_db\",\"name\"\n\"10%\",\"0,00001\",\"−93,125\",\"Zoë\"\n\"\",\"0,001\",\"-120,5\",\"Bo\"",
        " name , PathLoss , theta , per \n Zoë , 93.125 dB , 1e-5 , 0.1 \n Bo , +120.50\u{a0}dB , 1e-3 , \n",
    ];
    let folder = Folder::empty();
    let result = |bytes: &[u8]| {
        folder.write("u.csv", bytes);
        folder.ok("allocate users_file=u.csv rows=users --output out.parquet");
        folder.files().remove("out.parquet").unwrap()
    };
    let expected = result(clean.as_bytes());
    assert_eq!(folder.rows("export out.parquet")[0]["name"], "Zoë");
    for bytes in encodings(clean).into_iter().chain(dialects.map(Vec::from)) {
        assert!(result(&bytes) == expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn one_column_may_have_decimal_commas_and_a_distance_may_be_in_kilometres() {
    let folder = Folder::empty();
    let rows = |text: &str| {
        folder.write("u.csv", text);
        folder.rows("allocate users_file=u.csv rows=users")
    };
    assert_eq!(rows("path_loss_db\n93,9\n110\n"), rows("path_loss_db\n93.9\n110\n"));
    assert_eq!(rows("Distance (km)\n0.05\n1.2\n"), rows("distance_m;x\n50;1\n1.200,0;2\n"));
}

#[test]
fn a_users_file_may_be_parquet_and_its_unused_columns_are_named() {
    let folder = Folder::empty();
    let cell = folder.rows("allocate users=4 theta=1e-4");
    folder.ok("allocate users=4 theta=1e-4 rows=users --output u.parquet");
    assert_eq!(
        folder.rows("allocate users_file=u.parquet")[0]["effective_capacity"],
        cell[0]["effective_capacity"]
    );
    assert_says(&folder.ok("allocate users_file=u.parquet"), &["not used", "user_rate"]);
}

#[test]
fn manifests_in_many_spellings_give_one_result() {
    let study = STUDY.replace("with θ", "with theta").replace("\"1 ms\"", "\"1000 µs\"");
    let expected = Folder::after_run(&study).results();
    let spellings = [
        ("\"fcw\", \"vcw\"", "\"FCW\", \"Vcw\""),
        ("drops = 10", "drops = 10.0"),
        ("[1e-6, 1e-5]", "[1e−6,\u{a0}\"0,00001\"]"),
        ("\"20 s\"", "“20s”"),
    ];
    for bytes in encodings(&study)
        .into_iter()
        .chain(spellings.map(|(old, new)| study.replace(old, new).into_bytes()))
    {
        let folder = Folder::with("");
        folder.write("experiments/study.toml", &bytes);
        folder.ok("run");
        assert_eq!(folder.results(), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}
