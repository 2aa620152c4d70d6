//! `--verify` warns of code that is safe to run, and is wrong all the same.

use serde_json::{Value, json};

use crate::support::{Folder, assemble};

/// The names of the warnings for these procedures, with main last.
fn suspicions(procedures: &[(i16, &str)]) -> Vec<String> {
    let folder = Folder::with("a.cl0", assemble(4, procedures, &[3]));
    let ran = folder.run("pl0vm --verify --message-format json a.cl0");
    assert_eq!(ran.status, 0, "{ran:?}");
    let name =
        |line| serde_json::from_str::<Value>(line).unwrap()["name"].as_str().unwrap().to_owned();
    ran.stderr.lines().map(name).collect()
}

#[test]
fn addresses_and_values_are_told_apart() {
    let cases = [
        ("04 0000 08", "address-as-value"),
        ("04 0000 04 0400 07 01 0000 08", "address-as-value"),
        ("04 0000 04 0400 06 0000 0C 07 01 0000 08", "address-as-value"),
        ("04 0000 06 0000 12 19 0000", "address-as-value"),
        ("06 0000 04 0000 07", "swapped-store"),
        ("01 0400 06 0000 0C 04 0000 07", "swapped-store"),
        ("01 0000 06 0000 07", "value-as-address"),
        ("01 0000 09", "value-as-address"),
        ("04 0100 09 01 0100 08 01 0200 08", "unaligned-displacement"),
    ];
    for (code, name) in cases {
        assert_eq!(suspicions(&[(8, &format!("{code} 17"))]), [name], "{code}");
    }
}

#[test]
fn arrays_references_and_pointers_are_above_suspicion() {
    let element = "04 0000 01 0400 06 0000 0E 0C";
    assert!(suspicions(&[(8, &format!("{element} {element} 1D 07 17"))]).is_empty());
    assert!(suspicions(&[(0, "00 F0FF 06 0000 07 17"), (4, "04 0000 16 0100 1C 17")]).is_empty());
    assert!(suspicions(&[(8, "04 0000 04 0400 07 01 0000 06 0000 07 17")]).is_empty());
    assert!(suspicions(&[(8, "04 0000 04 0400 07 17")]).is_empty());
}

#[test]
fn a_frame_must_be_in_progress() {
    let (inner, outer) = ((0, "02 0000 0200 08 17"), (4, "16 0100 03 0000 09 17"));
    assert!(suspicions(&[inner, outer, (0, "16 0200 17")]).is_empty());
    for main in ["16 0100 17", "16 0200 16 0100 17"] {
        assert_eq!(suspicions(&[inner, outer, (0, main)]), ["frame-not-in-progress"]);
    }
    let own_number = (4, "02 0000 0100 08 17");
    assert_eq!(suspicions(&[own_number, outer, (0, "16 0200 17")]), ["own-procedure-number"]);
}

#[test]
fn faults_and_run_time_errors_are_data_too() {
    let report = |code: &str| {
        let ran = Folder::with("a.cl0", assemble(4, &[(0, code)], &[0]))
            .run("pl0vm --message-format json a.cl0");
        (ran.status, serde_json::from_str::<Value>(&ran.stderr).unwrap())
    };
    let (status, fault) = report("16 0000 17");
    assert_eq!(
        (status, &fault["file"], &fault["byte"], &fault["offset"]),
        (1, &json!("a.cl0"), &json!(11), &json!(7))
    );
    let error = json!({"severity": "error", "message": "division by zero", "trace": ["in main at offset 000D"]});
    assert_eq!(report("06 0000 06 0000 0F 08 17"), (3, error));
}
