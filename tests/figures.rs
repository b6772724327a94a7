//! The files that a run draws, and the report.

mod common;

use common::Folder;
use resvg::usvg::roxmltree::Document;

const SMALL: &str = "trials: 3\nscenario: {antennas: 4}\n";

/// Each line of text in an SVG file.
fn lines(svg: &str) -> Vec<String> {
    let page = Document::parse(svg).unwrap();
    let content = |line: resvg::usvg::roxmltree::Node| {
        line.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
    };
    page.descendants().filter(|node| node.has_tag_name("text")).map(content).collect()
}

fn column(csv: &str, name: &str) -> Vec<f64> {
    let index = csv.lines().next().unwrap().split(',').position(|title| title == name).unwrap();
    csv.lines().skip(1).map(|row| row.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

#[test]
fn a_figure_is_one_column_wide_carries_its_font_and_is_redrawn_to_the_byte() {
    let folder = Folder::new();
    folder.write("v1.2.yaml", format!("{SMALL}methods: [sdr]\nsweep: {{user_sinr_db: [0, 5]}}"));
    folder.succeeds("run v1.2.yaml --seed 8");
    let files =
        || ["png", "svg", "pdf", "csv"].map(|end| folder.bytes(&format!("figures/v1.2.{end}")));
    let [png, svg, pdf, csv] = files();

    assert_eq!(png[16..20], 1400_u32.to_be_bytes(), "the width in pixels");
    let [svg_text, pdf_text, csv_text] =
        [&svg, &pdf, &csv].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(pdf_text.contains("/MediaBox [0 0 252 ") && pdf_text.contains("/FontFile2"));
    assert!(svg_text.contains("data:font/woff"));
    assert!(resvg::tiny_skia::Pixmap::decode_png(&png).is_ok());
    let lines = lines(&svg_text);
    assert!(lines.contains(&"User SINR threshold Γc (dB)".to_owned()), "{lines:?}");
    assert!(lines.iter().any(|line| line.starts_with("3 trials, seed 8.")), "{lines:?}");
    assert_eq!(column(&csv_text, "sdr"), column(&folder.text("results/v1.2.csv"), "mse_mean"));

    std::fs::remove_dir_all(folder.path("figures")).unwrap();
    folder.succeeds("plot v1.2.yaml --threads 1");
    assert!(files() == [png, svg, pdf, csv]);
}

#[test]
fn a_figure_over_angle_shows_the_trial_that_its_rule_picks() {
    let folder = Folder::new();
    let spec = |trial: &str| {
        "trials: 2\nscenario: {targets_deg: [20], angle_error_deg: 3, eve_sinr_db: -5}\n\
         methods: [radar-only, robust-zf]\n\
         figure: {x: angle_deg, y: [beampattern, eve_sinr_db], trial: TRIAL}"
            .replace("TRIAL", trial)
    };
    let text_with = |trial: &str, command: &str| {
        folder.write("one.yaml", spec(trial));
        folder.succeeds(command);
        lines(&folder.text("figures/one.svg")).join(" ")
    };
    let met = text_with("{loss_of: robust-zf, exceeds: radar-only}", "run one.yaml");
    assert!(met.contains("first in which Robust ZF has a higher loss than Radar only"), "{met}");
    let unmet = text_with("{loss_of: radar-only, exceeds: robust-zf}", "plot one.yaml");
    assert!(unmet.contains("The run has no trial in which"), "{unmet}");

    let second = text_with("1", "plot one.yaml");
    let design = folder.json("design one.yaml --method robust-zf --trial 1 --json");
    let rate = design["secrecy_rate"].as_f64().unwrap();
    assert!(second.contains(&format!("Robust ZF: Cs = {rate:.2}")), "{second}");
    let eve_db = column(&folder.text("figures/one.csv"), "robust-zf_eve_sinr_db");
    let worst = eve_db[1070..=1130].iter().copied().fold(f64::MIN, f64::max);
    assert!((worst - design["worst_eve_sinr_db"].as_f64().unwrap()).abs() < 1e-6);
}

#[test]
fn a_users_text_stays_text_in_svg_html_and_csv() {
    let folder = Folder::new();
    let typed = r#""=<script>&\"'\x01""#;
    let shown = "=<script>&\"'\u{fffd}";
    let spec = format!(
        "{SMALL}title: {typed}\nmethods: [{{method: sdr, label: '=<script>&\"'}}]\n\
         sweep: {{user_sinr_db: [0, 5]}}\nfigure: {{x_label: {typed}}}\n\
         claims: [{{says: {typed}, rises_with: user_sinr_db}}]"
    );
    folder.write("a&b.yaml", spec);
    folder.succeeds("run a&b.yaml");
    folder.succeeds("report a&b.yaml");

    let lines = lines(&folder.text("figures/a&b.svg"));
    assert_eq!(lines.iter().filter(|line| *line == shown).count(), 2, "{lines:?}");
    assert!(lines.contains(&"=<script>&\"".to_owned()), "{lines:?}");
    assert!(folder.text("figures/a&b.csv").starts_with("user_sinr_db,script,script_low,"));
    let html = folder.text("report.html");
    assert!(!html.contains("<script") && !html.contains('\x01') && !html.contains("a&b"));
    assert!(html.contains("<h2>=&lt;script&gt;&amp;&quot;&#39;\u{fffd}</h2>"));
    assert!(html.contains("dfrc run &#39;a&amp;b.yaml&#39; --trials 3"));
}

#[test]
fn a_report_covers_the_bundled_experiments_that_have_results() {
    let folder = Folder::new();
    assert!(folder.refuses("report").contains("no bundled experiment has results"));
    folder.succeeds("run fig5 --trials 2 --seed 4 --set users=11");
    folder.succeeds("report");

    let html = folder.text("report.html");
    assert_eq!(html.matches("<img ").count(), 1);
    assert!(html.contains("dfrc run fig5 --trials 2 --seed 4 --set users=11<"));
    assert!(
        html.contains("<td>ZF</td><td>0</td><td>18</td><td>0</td>"),
        "more users than antennas"
    );
    assert!(!html.contains("://"), "nothing is fetched");
}

#[test]
fn a_figure_that_cannot_be_drawn_is_refused_with_its_fix() {
    let folder = Folder::new();
    for (figure, fix) in [
        ("y: secrecy", "did you mean `secrecy_rate`?"),
        ("x: user", "did you mean `users`?"),
        ("kind: heatmap", "two swept keys"),
        ("z: mse", "`kind: heatmap`"),
        ("x: users, y: beampattern", "`x: angle_deg`"),
        ("x: angle_deg, trial: 3", "from 0 to 2"),
        ("x: angle_deg, trial: {loss_of: srd, exceeds: zf}", "did you mean `sdr`?"),
        ("y_limits: [2, 1]", "low below high"),
        ("y_limits: 2", "`[low, high]`"),
        ("y_limits: [0, 1], y_scale: log", "above 0"),
        ("y_label: [a, b]", "one for each item of `y`"),
        ("series: [users=3]", "users"),
    ] {
        folder.write("bad.yaml", format!("{SMALL}sweep: {{users: [1, 2]}}\nfigure: {{{figure}}}"));
        let message = folder.refuses("run bad.yaml");
        assert!(message.contains("bad.yaml:4") && message.contains(fix), "{figure}: {message}");
    }
}
