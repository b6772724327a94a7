//! Agreement with independent solvers: single problems, and the means of figures 4 to 9.

mod common;

use std::collections::HashMap;

use common::Folder;
use serde_json::{Value, json};

fn check_cases(backend: &str, tolerance: f64) {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("data/reference_cases.json")).unwrap();
    assert_eq!(cases.len(), 58);
    let folder = Folder::new();
    for case in cases {
        let method = case["method"].as_str().unwrap();
        let name = format!("{}, {method}", case["name"]);
        folder.write("case.yaml", json!({"scenario": case["scenario"]}).to_string());
        let design =
            folder.json(&format!("design case.yaml --method {method} --backend {backend} --json"));
        assert_eq!(design["status"], case["status"], "{name}");
        if let Some(stated) = case["loss"].as_f64() {
            // With channel error the stated loss is the relaxation's, which a repair may exceed.
            let bound = design["loss"].as_f64().unwrap()
                - design["loss_above_bound"].as_f64().unwrap_or(0.0);
            let loss =
                if design["repaired"] == true { bound } else { design["loss"].as_f64().unwrap() };
            assert!((loss / stated - 1.0).abs() <= tolerance, "{name}: {loss} against {stated}");
        }
    }
}

#[test]
fn native_gives_each_reference_case_its_status_and_loss() {
    check_cases("native", 5e-5);
}

#[cfg(feature = "clarabel")]
#[test]
fn clarabel_gives_each_reference_case_its_status_and_loss() {
    check_cases("clarabel", 1e-4);
}

fn table(text: &str) -> Vec<HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

#[test]
fn mean_errors_agree_with_the_reference_within_four_standard_errors() {
    let folder = Folder::new();
    let sweep = |key: &str, range: &str| {
        format!(
            "methods: [sdr, zf, benchmark1, benchmark2]\nsweep: {{users: [2, 4], {key}: {range}}}"
        )
    };
    folder.write("user.yaml", sweep("user_sinr_db", "{from: 10, to: 18, step: 2}"));
    folder.write("eve.yaml", sweep("eve_sinr_db", "{from: -20, to: -4, step: 4}"));
    folder.succeeds("run user.yaml eve.yaml --trials 200");
    let ours: Vec<_> = ["user", "eve"]
        .iter()
        .flat_map(|name| table(&folder.text(&format!("results/{name}.csv"))))
        .collect();

    let references = table(include_str!("data/reference_means.csv"));
    assert_eq!(references.len(), 60);
    for theirs in references {
        let keys = [("method", ""), ("users", ""), ("user_sinr_db", "10"), ("eve_sinr_db", "0")];
        let same_point = |row: &&HashMap<String, String>| {
            keys.iter().all(|(key, default)| {
                row.get(*key).map_or(*default, String::as_str) == theirs[*key]
            })
        };
        let row = ours.iter().find(same_point).unwrap();
        let number =
            |row: &HashMap<String, String>, column: &str| row[column].parse::<f64>().unwrap();
        // A 95% interval spans 3.92 standard errors.
        let error = ((number(row, "mse_high") - number(row, "mse_low")) / 3.92)
            .hypot(number(&theirs, "mse_se"));
        let difference = number(row, "mse_mean") - number(&theirs, "mse");
        assert!(difference.abs() <= 4.0 * error + 1e-6, "{theirs:?}: off by {difference}");
    }
}
