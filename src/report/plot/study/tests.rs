use super::*;
use crate::report::plot::{
    chart::{Look, Series, Shape},
    style,
};
use plotters::style::RGBColor;

const SMALL: &str = "road.cells = 100\nrun = { warmup = 50, steps = 50 }\n";
const DENSITIES: &str = "[sweep]\n'traffic.density' = [0.1, 0.3, 0.5, 0.7]\n";

fn study(text: &str, generators: &str, compares: bool) -> Results {
    study_with("3", text, generators, compares)
}

/// With enough runs for a verdict.
fn judged(text: &str, generators: &str) -> Results {
    study_with("16", text, generators, true)
}

fn study_with(replications: &str, text: &str, generators: &str, compares: bool) -> Results {
    let scenario: crate::Scenario = format!("{SMALL}{text}").parse().unwrap();
    let scenario =
        scenario.set_all(&[("run.generators", generators), ("run.replications", replications)]).unwrap();
    if compares { crate::compare(&scenario) } else { crate::run(&scenario) }.unwrap()
}

fn all(results: &Results) -> Vec<Figure> {
    let Figures { main, further } = figures(results).unwrap();
    main.into_iter().chain(further).collect()
}

fn named<'a>(figures: &'a [Figure], name: &str) -> &'a Figure {
    figures.iter().find(|figure| figure.name == name).unwrap_or_else(|| panic!("no {name}"))
}

fn measured(figure: &Figure) -> impl Iterator<Item = &Series> {
    figure.panels.iter().flat_map(|panel| &panel.series).filter(|series| !generators::is_exact(series))
}

fn look(series: &Series) -> Option<(RGBColor, Shape)> {
    match series.look {
        Look::Markers(marker) | Look::Joined(marker) => Some((series.colour, marker.shape)),
        _ => None,
    }
}

#[test]
fn every_mean_of_a_sweep_over_three_keys_is_drawn_under_its_own_name() {
    let text = format!("{DENSITIES}'traffic.vmax' = [1, 2, 3, 4, 5]\n'traffic.p' = [0.1, 0.25, 0.5]");
    for compares in [false, true] {
        let results = study(&text, "[pcg32]", compares);
        let figures = all(&results);
        for (name, metric) in [("fundamental-diagram", "flow"), ("mean-speed", "mean_speed")] {
            let figure = named(&figures, name);
            assert!(figure.notes.is_empty());
            assert_eq!(measured(figure).count(), if compares { 30 } else { 15 });
            for runs in results.runs().collect::<Vec<_>>().chunks(3) {
                let swept = |key: &str| runs[0].swept(key).unwrap();
                let mut words = vec![
                    format!("top speed {}", swept("traffic.vmax")),
                    format!("chance {}", swept("traffic.p")),
                ];
                words.extend(compares.then(|| runs[0].generator().into()));
                let mut curves = figure
                    .panels
                    .iter()
                    .flat_map(|panel| panel.series.iter().map(move |one| (panel, one)))
                    .filter(|(_, one)| !generators::is_exact(one));
                let is_own = |title: String| words.iter().all(|word| title.contains(word));
                let (_, own) =
                    curves.find(|(panel, one)| is_own(format!("{} {}", panel.title, one.label))).unwrap();
                let density: f64 = swept("traffic.density").parse().unwrap();
                let mark = own.marks.iter().find(|mark| (mark.x - density).abs() < 1e-9).unwrap();
                let mean = runs.iter().map(|run| run.metric(metric).unwrap()).sum::<f64>() / 3.0;
                assert!((mark.y - mean).abs() < 1e-12, "{words:?}");
            }
        }
    }
}

#[test]
fn a_figure_that_cannot_hold_everything_says_so_in_its_file() {
    let text = format!("{DENSITIES}'traffic.p' = {{ from = 0.02, to = 0.8, step = 0.02 }}");
    let figures = all(&study(&text, "[pcg32]", false));
    let figure = named(&figures, "fundamental-diagram");
    assert_eq!(figure.panels.len(), MOST_PANELS);
    assert!(figure.to_svg().unwrap().contains("Only 30 of 40 panels are drawn"));
    assert_eq!(named(&figures, "flow-map").panels[0].heat.as_ref().unwrap().cells.len(), 160);
}

/// Its two values make it right at p = 0.5 alone, and 32 sound generators come before it.
#[test]
fn a_figure_without_room_for_all_keeps_what_is_biased() {
    let sound: String =
        (1..=32).map(|c| format!("'lcg(2^64, 6364136223846793005, {})', ", 2 * c + 1)).collect();
    let text = "traffic.density = 0.2\nsweep.'traffic.p' = [0.1, 0.2, 0.3, 0.4, 0.5]";
    let results = judged(text, &format!("[{sound}'remainder(pcg32, 2)']"));
    assert_eq!(results.findings()[32].verdict, crate::Verdict::Biased);
    assert_eq!(differences::figures(&results)[0].panels.last().unwrap().title, "remainder(pcg32, 2)");

    // Of 101 values, an even choice of 100 leaves out the last but one.
    let ps: String = (0..99).map(|index| format!("0.4999{index:02}1, ")).collect();
    let text = format!("[sweep]\n'traffic.p' = [{ps}0.1, 0.5]\n'traffic.density' = [0.2, 0.3, 0.4]");
    let results = judged(&text, "['remainder(pcg32, 2)']");
    let figure = differences::figures(&results).pop().unwrap();
    assert!(figure.panels[0].y.names.contains(&"0.1".into()) && figure.panels[0].y.names.len() == 101);
}

/// Of 40 panels, an even choice of 30 leaves out the last but one.
#[test]
fn every_kind_of_figure_keeps_the_panel_that_is_biased() {
    let ps: String = (10..48).map(|index| format!("0.4999{index}, ")).collect();
    let observed = "run = { warmup = 50, steps = 50, series = 10, histograms = ['gap'], generators = ['remainder(pcg32, 2)'] }";
    let text = format!("road.cells = 100\n{observed}\n[sweep]\n'traffic.p' = [{ps}0.1, 0.5]\n");
    let biased = |text: &str, names: &[&str]| {
        let figures = all(&crate::compare(&text.parse().unwrap()).unwrap());
        for name in names {
            let panels = &named(&figures, name).panels;
            assert!(
                panels.len() == MOST_PANELS && panels.iter().any(|panel| panel.title.ends_with(" 0.1")),
                "{name}"
            );
        }
    };
    biased(&format!("{text}'traffic.density' = [0.2]"), &["series", "histogram-gap"]);
    biased(&format!("{text}'traffic.density' = [0.2, 0.3, 0.4]"), &["fundamental-diagram", "mean-speed"]);
}

#[test]
fn of_more_generators_than_looks_no_two_that_are_drawn_look_alike() {
    let sound: String =
        (1..=36).map(|c| format!("'lcg(2^64, 6364136223846793005, {})', ", 2 * c + 1)).collect();
    let results = judged("traffic = { density = 0.2, p = 0.1 }", &format!("[{sound}'remainder(pcg32, 2)']"));
    let drawn = generators::all(&results);
    let looks: Vec<_> = drawn.iter().map(|&generator| generators::look(&results, generator)).collect();
    assert!(drawn.contains(&36) && (1..looks.len()).all(|index| !looks[..index].contains(&looks[index])));
}

#[test]
fn an_exhausted_generator_is_left_out_only_where_it_would_hide_the_others() {
    let results = judged(DENSITIES, "['lcg(16, 0, 0)', 'lcg(2^12, 1229, 1)', pcg32]");
    let figure = differences::figures(&results).pop().unwrap();
    for panel in &figure.panels {
        let drawn: Vec<f64> =
            panel.series.iter().flat_map(|series| &series.marks).map(|mark| mark.x).collect();
        assert!(drawn.len() > 1 && drawn.iter().all(|difference| difference.abs() < 50.0), "{drawn:?}");
    }
    let exhausted = measured(&figure).filter(|series| series.label == "exhausted");
    assert!(
        exhausted.flat_map(|series| &series.marks).count() > 0 && figure.notes[0].contains("4 differences")
    );
}

#[test]
fn panels_share_their_scales_and_hold_all_their_marks() {
    for text in [DENSITIES.to_owned(), format!("{DENSITIES}'traffic.vmax' = [1, 3, 5]")] {
        for figure in all(&study(&text, "['lcg(2^31, 3, 0)', pcg32]", true)) {
            let first = &figure.panels[0];
            for panel in &figure.panels {
                assert_eq!((&panel.x.view, &panel.y.view), (&first.x.view, &first.y.view), "{}", figure.name);
                let range =
                    |panel: &crate::report::plot::chart::Panel| Some(panel.heat.as_ref()?.bar.range.clone());
                assert_eq!(range(panel), range(first));
                for (values, view) in panel.values().iter().zip([&panel.x.view, &panel.y.view]) {
                    assert!(values.iter().all(|value| (value - view.start) * (view.end - value) >= 0.0));
                }
            }
        }
    }
}

#[test]
fn a_generator_keeps_its_look_and_no_verdict_has_it() {
    let text = "[sweep]\n'traffic.density' = { from = 0.1, to = 0.6, step = 0.1 }";
    let figures = all(&judged(text, "[mt19937, 'remainder(pcg32, 2)', pcg32]"));
    let curves = &named(&figures, "fundamental-diagram").panels[0].series;
    let look_of = |label: &str| look(curves.iter().find(|series| series.label == label).unwrap());
    for panel in &named(&figures, "differences").panels {
        assert_eq!(look(&panel.series[0]), look_of(&panel.title));
        for (colour, shape) in panel.series[1..].iter().filter_map(look) {
            assert!((0..35).map(style::nth_look).all(|other| other.0 != colour && other.1 != shape));
        }
    }
    assert!(measured(named(&figures, "jams")).all(|series| look(series) == look_of(&series.label)));
    let biased = measured(named(&figures, "differences")).filter(|series| series.label == "biased");
    assert_eq!(biased.map(|series| !series.marks.is_empty()).collect::<Vec<bool>>(), [false, true, false]);
}

#[test]
fn an_exact_curve_that_only_one_line_has_names_that_line() {
    let figures = all(&study(&format!("{DENSITIES}'traffic.p' = [0, 0.25, 0.5]"), "[pcg32]", false));
    let curves = &named(&figures, "fundamental-diagram").panels[0].series;
    assert_eq!(curves[0].label, format!("exact, for {}", curves[1].label));
}

#[test]
fn plots_are_chosen_by_what_varies() {
    let main = |text: &str, generators: &str| -> Vec<String> {
        figures(&study(text, generators, false)).unwrap().main.into_iter().map(|figure| figure.name).collect()
    };
    assert!(main("traffic.density = 0.2", "[pcg32]").is_empty());
    assert_eq!(main("traffic.density = 0.2", "[pcg32, randu]"), ["flow"]);
    assert_eq!(main("traffic.density = 0.2\nsweep.'traffic.p' = [0.1, 0.2, 0.3]", "[pcg32]"), ["flow"]);
    let two_densities = "[sweep]\n'traffic.density' = [0.1, 0.4]\n'traffic.p' = [0.1, 0.2, 0.3]";
    assert_eq!(main(two_densities, "[pcg32]"), ["flow"]);
    assert_eq!(main(DENSITIES, "[pcg32]"), ["fundamental-diagram"]);
    let open = "road.kind = 'open'\nsweep.'arrivals.headway' = [2, 4, 8, 16]";
    assert_eq!(main(open, "[pcg32]"), ["flow", "fundamental-diagram"]);
    let forgotten = "road.kind = 'open'\narrivals.headway = 4\ntraffic.p = 0\nsweep.'traffic.density' = [0.01, 0.02, 0.03]";
    assert_eq!(main(forgotten, "[pcg32]"), ["flow"]);
}

#[test]
fn figures_in_cells_say_when_the_rules_have_different_ones() {
    let figures =
        all(&study("traffic.density = 0.02\nsweep.'traffic.rule' = ['nasch', 'kkw']", "[pcg32]", false));
    assert!(named(&figures, "mean-speed").to_svg().unwrap().contains("0.5 to 7.5 m"));
    assert!(named(&figures, "flow").notes.is_empty());
}

#[test]
fn a_series_leaves_out_a_short_last_interval_and_what_never_changes() {
    let text =
        "road = { kind = 'open', cells = 100 }\narrivals.headway = 4\nrun = { steps = 410, series = 100 }";
    let figures = all(&crate::run(&text.parse().unwrap()).unwrap());
    let flow = named(&figures, "series");
    assert!(measured(flow).all(|series| series.marks.len() == 4) && flow.notes[0].contains("last interval"));
    assert!(figures.iter().all(|figure| figure.name != "series-arrived"));
}

#[test]
fn a_map_has_its_numbers_in_order() {
    let figures = all(&study(&format!("{DENSITIES}'traffic.p' = [0.5, 0.1, 0.3]"), "[pcg32]", false));
    let map = &named(&figures, "flow-map").panels[0];
    assert_eq!(map.x.names, ["0.1", "0.3", "0.5"]);
    let densest: Vec<f64> = map.heat.as_ref().unwrap().cells[9..].iter().map(|cell| cell.value).collect();
    assert!(densest.is_sorted_by(|a, b| a > b), "{densest:?}");
}
