//! The report: one page that needs no network.

use super::{
    plot::{
        Figure,
        space_time::{self, NARROW, Scene, WIDE},
        study::{self, Figures},
    },
    session::Session,
    table::Table,
    tables,
};
use crate::{
    error::Result,
    experiment::Results,
    text::{number::counted, printable},
};
use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{DOCTYPE, Markup, PreEscaped, html};

const MOST_ROWS: usize = 400;
/// With more panels than these, the further figures are folded away.
const MOST_UNFOLDED: usize = 16;

impl Results {
    /// The headline, the verdicts and the first figure of the report, as a piece of HTML that needs no
    /// style sheet, script or network. It needs the feature `cli`.
    ///
    /// # Errors
    /// If the figure cannot be drawn.
    pub fn to_html(&self) -> Result<String> {
        let piece = html! {
            h3 { (printable(&self.headline())) }
            @for finding in self.findings() {
                p { b { (printable(&finding.generator)) ": " (finding.verdict) } ". " (printable(&finding.explanation)) }
            }
            @if let Some(svg) = self.to_svg()? { img src=(address(&svg)) alt="The study's first plot" style="max-width: 100%"; }
        };
        Ok(piece.into_string())
    }

    /// The first figure of the report, as an SVG picture, if it has any. It needs the feature `cli`.
    ///
    /// # Errors
    /// If the figure cannot be drawn.
    pub fn to_svg(&self) -> Result<Option<String>> {
        if let Some(figure) = study::figures(self)?.main.first() {
            return figure.to_svg().map(Some);
        }
        let view = space_time::of_study(self)?.and_then(|scene| scene.views.into_iter().next());
        view.map(|view| view.diagram.to_svg(&view.title, WIDE)).transpose()
    }
}

pub(super) fn page(
    results: &Results,
    session: &Session,
    figures: &Figures,
    scene: Option<&Scene>,
) -> Result<String> {
    let plan = results.plan();
    let scenario = &results.plan().scenario;
    let description = scenario.description.as_deref().map(printable);
    let (leading, others) = figures.main.split_at(figures.main.len().min(1));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { "nasch: " (description.as_deref().unwrap_or("report")) }
                style { (PreEscaped(include_str!("report.css"))) }
            }
            body {
                h1 { (printable(&results.headline())) }
                p.lead { @if let Some(description) = &description { (description) br; } (protocol(results)) }
                @if plan.compares {
                    ul.findings {
                        @for finding in results.findings() {
                            li { span class={ "verdict " (finding.verdict) } { (finding.verdict) } " " b { (finding.generator) } ": " (printable(&finding.explanation)) }
                        }
                    }
                }
                @for warning in &session.warnings { p.warning { b { "Note: " } (printable(warning)) "." } }
                @for figure in leading { (main_figure(figure)?) }
                @if let Some(scene) = scene { (space_and_time(scene)?) } @else if plan.program.is_none() {
                    p.note { "There is no space–time diagram, since its run is too large or cannot be made again here." }
                }
                @for figure in others { (main_figure(figure)?) }
                @if !figures.further.is_empty() { (further_figures(&figures.further)?) }
                h2 { "Tables" }
                @if plan.compares {
                    (table("Verdicts", &tables::verdicts(results, &session.batteries)))
                    (table("Flow against the reference, and anything else that is biased", &tables::comparison(results, MOST_ROWS)))
                }
                (table("Flow, for one lane", &tables::flows(results, MOST_ROWS)))
                @if let Some(metrics) = tables::metrics(results, MOST_ROWS) { (table("Other metrics, in cells and steps", &metrics)) }
                @if !session.batteries.is_empty() { (table("Classical tests", &tables::batteries(&session.batteries))) }
                @for line in tables::readings(&session.batteries) { p { (printable(&line)) } }
                h2 { "To reproduce this" }
                @if let Some(command) = &session.command {
                    p { "Save the scenario as " code { "scenario.toml" } " and run this with nasch " (env!("CARGO_PKG_VERSION")) " or later:" }
                    pre { (printable(command)) }
                } @else {
                    p { "A program gave nasch " (env!("CARGO_PKG_VERSION")) " a generator, rule or simulator of its own, with this scenario:" }
                }
                pre { (printable(&scenario.to_toml())) }
            }
        }
    };
    Ok(page.into_string())
}

fn protocol(results: &Results) -> String {
    let plan = results.plan();
    let scenario = &results.plan().scenario;
    let sweep = if scenario.points() > 1 {
        format!(" at each of {}", counted(scenario.points() as u64, "sweep point"))
    } else {
        String::new()
    };
    let reference = if plan.compares {
        format!(", against {} as the reference", scenario.reference)
    } else {
        String::new()
    };
    if let Some(program) = &plan.program {
        let runs = counted(program.runs.total(scenario.points()) as u64, "run");
        let replications = counted(scenario.replications as u64, "replication");
        return format!("{runs} of the program in all{reference}, which has {replications}{sweep}.");
    }
    format!(
        "{} of {}{sweep}{reference}.",
        counted(scenario.replications as u64, "replication"),
        counted(scenario.generators.len() as u64, "generator")
    )
}

/// As an image, an SVG can run no script whatever it holds.
fn address(svg: &str) -> String {
    format!("data:image/svg+xml;base64,{}", BASE64_STANDARD.encode(svg))
}

/// The key and each panel are images of their own, so that they flow to fit the screen.
fn pictures(figure: &Figure) -> Result<Markup> {
    let pieces = figure.pieces()?;
    Ok(html! {
        div.panels.single[pieces.panels.len() == 1] {
            @if let Some(key) = &pieces.key { img src=(address(key)) alt="Key"; }
        }
        div.panels.single[pieces.panels.len() == 1] {
            @for (title, svg) in &pieces.panels {
                img src=(address(svg)) alt={ (printable(&figure.title)) @if !title.is_empty() { ": " (printable(title)) } };
            }
        }
        @if !figure.notes.is_empty() { p.note { (figure.notes.join(" ")) } }
    })
}

fn main_figure(figure: &Figure) -> Result<Markup> {
    Ok(html! { h2 { (printable(&figure.title)) } p { (figure.caption) } (pictures(figure)?) })
}

fn further_figures(figures: &[Figure]) -> Result<Markup> {
    let is_compact = figures.iter().all(|figure| figure.panel_count() == 1);
    let is_open = figures.iter().map(Figure::panel_count).sum::<usize>() <= MOST_UNFOLDED;
    Ok(html! {
        h2 { "Other metrics" }
        p { "Means over the replications, of the metrics that vary. Each figure is also a file beside this page." }
        div.panels[is_compact] {
            @for figure in figures {
                details open[is_open] { summary { (printable(&figure.title)) } (pictures(figure)?) }
            }
        }
    })
}

/// One diagram takes the page's width, and has a narrow form for phones. Two stand side by side.
fn space_and_time(scene: &Scene) -> Result<Markup> {
    Ok(html! {
        h2 { "Space and time" @if !scene.place.is_empty() { ", with " (printable(&scene.place)) } }
        p { (scene.caption) }
        div.panels[scene.views.len() > 1] {
            @for view in &scene.views {
                picture {
                    @if scene.views.len() == 1 {
                        source media="(min-width: 720px)" srcset=(address(&view.diagram.to_svg(&view.generator, WIDE)?));
                    }
                    img src=(address(&view.diagram.to_svg(&view.generator, NARROW)?)) alt={ "Space–time diagram of " (printable(&view.title)) };
                }
            }
        }
    })
}

fn table(title: &str, table: &Table) -> Markup {
    let numeric: Vec<bool> = (0..table.header.len()).map(|column| table.is_numeric(column)).collect();
    html! {
        details open[table.rows.len() <= 30] {
            summary { (title) }
            div.scroll {
                table {
                    thead { tr { @for (name, numeric) in table.header.iter().zip(&numeric) { th.number[*numeric] { (printable(name)) } } } }
                    tbody { @for row in &table.rows { tr { @for (cell, numeric) in row.iter().zip(&numeric) { td.number[*numeric] { (printable(cell)) } } } } }
                }
            }
            @if table.omitted > 0 { p.lead { "The CSV files beside this page have " (counted(table.omitted as u64, "more row")) "." } }
        }
    }
}
