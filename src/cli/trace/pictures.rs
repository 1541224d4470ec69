//! `trace` into a file: a space–time diagram, or an animation.

use super::{Run, rows};
use crate::{
    cli::{input, terminal::Terminal},
    error::{Error, Result},
    report::plot::{
        animation::{self, Caption},
        space_time,
    },
    text::number::{counted, grouped},
};
use std::{fs::File, io::Read, path::Path};

/// A diagram of more steps than this is a blur, unless it is asked for.
const DIAGRAM_STEPS: u64 = 1000;
/// A diagram of more cells than this averages single vehicles away.
const MOST_CLEAR_CELLS: usize = 10_000;
const ANIMATION_STEPS: u64 = 60;
/// The file is made in memory, and this is nearly seven minutes of it.
const MOST_ANIMATION_STEPS: u64 = 2000;
/// Endings that promise a format which no flag writes.
const OTHER_ENDINGS: [&str; 16] = [
    "jpg", "jpeg", "webp", "bmp", "tif", "tiff", "pdf", "eps", "svgz", "mp4", "webm", "avi", "mov", "html",
    "csv", "toml",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Png,
    Svg,
    Gif,
}

impl Format {
    const ALL: [Self; 3] = [Self::Png, Self::Svg, Self::Gif];

    fn flag(self) -> &'static str {
        match self {
            Self::Png => "--png",
            Self::Svg => "--svg",
            Self::Gif => "--animate",
        }
    }

    fn ending(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Svg => "svg",
            Self::Gif => "gif",
        }
    }

    fn magic(self) -> &'static [u8] {
        match self {
            Self::Png => b"\x89PNG",
            Self::Svg => b"<svg",
            Self::Gif => b"GIF8",
        }
    }

    /// A slip such as `--png sim.py` must not cost the file.
    fn check_replaceable(self, path: &Path) -> Result<()> {
        let mut start = Vec::new();
        if path.is_file() && !input::has_ending(path, self.ending()) {
            // Writing will say what is wrong with a file that cannot be read.
            let _ = File::open(path).and_then(|file| file.take(4).read_to_end(&mut start));
        }
        if start.is_empty() || start == self.magic() {
            return Ok(());
        }
        let (flag, ending) = (self.flag(), self.ending());
        Err(Error::Input(format!(
            "{flag} would replace {}, which holds something else; choose a name that ends in .{ending}",
            path.display()
        )))
    }

    /// A name without an ending, such as `/dev/stdout`, promises nothing.
    fn check_name(self, path: &Path) -> Result<()> {
        let promised = Self::ALL.into_iter().find(|format| input::has_ending(path, format.ending()));
        let alternative = match promised {
            Some(format) if format != self => format!(", or use {}", format.flag()),
            None if OTHER_ENDINGS.iter().any(|ending| input::has_ending(path, ending)) => String::new(),
            _ => return Ok(()),
        };
        Err(Error::Input(format!(
            "{} writes {}, but {} is named as another format; end the name in .{}{alternative}",
            self.flag(),
            self.ending().to_uppercase(),
            path.display(),
            self.ending()
        )))
    }
}

/// A file to draw, checked before any work.
pub(super) struct Picture<'a> {
    format: Format,
    path: &'a Path,
    steps: u64,
}

impl<'a> Picture<'a> {
    pub fn new(format: Format, path: &'a Path, run: &Run, steps: Option<u64>) -> Result<Self> {
        format.check_name(path)?;
        format.check_replaceable(path)?;
        input::check_writable(path)?;
        if format != Format::Gif {
            run.cells.iter().try_for_each(|cells| rows::check_size(cells, run.point.model.road.lanes))?;
            let steps = steps.unwrap_or(run.point.steps.min(DIAGRAM_STEPS)).max(1);
            return Ok(Self { format, path, steps });
        }
        let steps = steps.unwrap_or(run.point.steps.min(ANIMATION_STEPS));
        if steps > MOST_ANIMATION_STEPS {
            let most = grouped(MOST_ANIMATION_STEPS);
            return Err(Error::Input(format!(
                "an animation holds at most {most} steps; use fewer --steps, or --watch"
            )));
        }
        Ok(Self { format, path, steps })
    }

    pub fn write(&self, run: &Run, terminal: Terminal) -> Result<()> {
        let &Self { format, path, steps } = self;
        let simulation = &mut run.warmed_up()?;
        let wanted = run.cells.clone().unwrap_or_else(|| space_time::window::liveliest(simulation));
        let window = if format == Format::Gif { animation::fitted(&run.point, wanted) } else { wanted };
        let is_whole = window.len() == run.point.model.road.cells as usize;
        let title = run.title();
        let bytes = match format {
            Format::Png => space_time::draw(simulation, window.clone(), steps, &title)?,
            Format::Svg => space_time::draw_svg(simulation, window.clone(), steps, &title)?.into_bytes(),
            Format::Gif => {
                let caption = Caption { heading: run.scenario.description.as_deref(), run: &title };
                animation::draw(simulation, window.clone(), steps, &caption, &terminal.bar())?
            }
        };
        input::write_file(path, &bytes)?;
        let cells = if is_whole { "the whole road".into() } else { run.describe_cells(&window) };
        let advice = if is_whole || run.cells.is_some() { "" } else { "; --cells chooses others" };
        terminal.note(&format!("{} shows {} on {cells}{advice}", path.display(), counted(steps, "step")));
        if run.cells.as_ref().is_some_and(|asked| *asked != window) {
            terminal.warn([format!(
                "{} lacks some of --cells, since the vehicles would be too small to follow",
                path.display()
            )]);
        }
        if format != Format::Gif && window.len() > MOST_CLEAR_CELLS {
            terminal.warn([format!(
                "a pixel of {} holds many cells, so only wide jams show; fewer --cells give more detail",
                path.display()
            )]);
        }
        Ok(())
    }
}
