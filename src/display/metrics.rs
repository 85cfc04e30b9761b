//! Figures worked out from the light, at the datasheet's typical currents.

use serde::Serialize;

use super::frame::Frame;
use super::{Cell, Face, Led, over_range};
use crate::board::Hookup;
use crate::part::{Figure, value};
use crate::{Current, Level, Voltage};

const MICRO: f64 = 1e6;
/// The datasheets' test conditions, for what the board does not state.
const NOMINAL_SUPPLY: Voltage = Voltage(5_000_000);
const NOMINAL_COLUMN: Voltage = Voltage(3_500_000);
const NOMINAL_CELSIUS: f64 = 25.0;

/// What the display does at the end of a run. A figure that does not apply to the part is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// Frames a second.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refresh_hz: Option<f64>,
    /// The share of the time for which a lit LED is on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub duty: Option<f64>,
    /// The mean intensity of a lit LED, in microcandela.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub intensity_ucd: Option<f64>,
    /// All light on dots that read as dark, over all light on those that read as lit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ghost_ratio: Option<f64>,
    /// The mean current of all packages, columns included, in amperes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub supply_current_a: Option<f64>,
    /// The mean dissipation of the busiest package, in watts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_w: Option<f64>,
}

fn amperes(figure: &Option<Figure<Current>>) -> Option<f64> {
    value(figure).map(|current| current.0 as f64 / MICRO)
}

fn volts(voltage: Voltage) -> f64 {
    voltage.0 as f64 / MICRO
}

fn supply(hookup: &Hookup) -> Voltage {
    hookup.board.supply.map_or(NOMINAL_SUPPLY, |supply| supply.max)
}

fn shares(face: &Face, seen: Level) -> impl Iterator<Item = f64> {
    face.cells.iter().flat_map(|cell| &cell.leds).filter(move |led| led.seen == seen).map(|led| led.share)
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

/// Of an LED that is on for `share` of the time, at the board's highest temperature.
fn intensity(hookup: &Hookup, share: Option<f64>) -> Option<f64> {
    let celsius = hookup.board.temperature.map_or(NOMINAL_CELSIUS, |stated| stated.max.0 as f64 / MICRO);
    let exponent = value(&hookup.part.figures.intensity_per_degree).unwrap_or(0.0) * (celsius - NOMINAL_CELSIUS);
    Some(value(&hookup.part.figures.intensity_ucd)? * exponent.exp() * share.unwrap_or(0.0))
}

/// From each package's current and dissipation.
fn with_load(metrics: Metrics, packages: impl Iterator<Item = Option<(f64, f64)>>) -> Metrics {
    let load = packages.reduce(|a, b| a.zip(b).map(|(a, b)| (a.0 + b.0, a.1.max(b.1)))).flatten();
    Metrics { supply_current_a: load.map(|load| load.0), power_w: load.map(|load| load.1), ..metrics }
}

pub(super) fn strobed(hookup: &Hookup, frame: Option<&Frame>) -> Metrics {
    let Some(frame) = frame else { return Metrics::default() };
    let (face, figures) = (frame.face(), &hookup.part.figures);
    let [ghost, wanted] = [Level::Low, Level::High].map(|seen| shares(&face, seen).fold(0.0, |sum, share| sum + share));
    let column_volts = volts(hookup.board.column_voltage.map_or(NOMINAL_COLUMN, |stated| stated.max));
    let package = |share: f64| {
        let (dark, lit) = (amperes(&figures.dark_current)?, amperes(&figures.lit_current)?);
        let (logic, columns) = (dark + (lit - dark) * share, amperes(&figures.column_current)? * share);
        Some((logic + columns, volts(supply(hookup)) * logic + column_volts * columns))
    };
    let light = Metrics {
        refresh_hz: Some(1e12 / frame.length().0 as f64),
        duty: Some(frame.duty()),
        intensity_ucd: intensity(hookup, mean(shares(&face, Level::High))),
        ghost_ratio: (wanted > 0.0).then(|| ghost / wanted),
        ..Metrics::default()
    };
    with_load(light, frame.package_shares().map(package))
}

/// The current rises in step with the lit LEDs, from the dark figure to the datasheet's measured character.
pub(super) fn latched(hookup: &Hookup, face: &Face) -> Metrics {
    let figures = &hookup.part.figures;
    let package = |cell: &Cell| {
        let lit_leds: f64 = cell.leds.iter().chain(cell.points.iter().flatten()).map(|led| led.share).sum();
        let (dark, lit) = (amperes(&figures.dark_current)?, amperes(&figures.lit_current)?);
        let current = dark + (lit - dark) * lit_leds / f64::from(value(&figures.lit_leds)?.max(1));
        Some((current, current * volts(supply(hookup))))
    };
    let duty = mean(shares(face, Level::High));
    with_load(
        Metrics { duty, intensity_ucd: intensity(hookup, duty), ..Metrics::default() },
        face.cells.iter().map(package),
    )
}

/// Each LED carries what its resistor sets, or else the datasheet's test current; its light goes with that.
pub(super) fn over_range(hookup: &Hookup, face: &Face) -> Metrics {
    let figures = &hookup.part.figures;
    let each_led = |name: &str| {
        let stated = hookup.led_current(hookup.part.pins.get_index_of(name)?, supply(hookup));
        stated.map(|current| current.0 as f64 / MICRO).or(amperes(&figures.led_current))
    };
    let package = |cell: &Cell| {
        over_range::lights(cell).try_fold((0.0, 0.0), |(total, watts), (name, led)| {
            let pin = hookup.part.pins.get(name)?;
            let current = each_led(name)? * f64::from(pin.strings.unwrap_or(1)) * led.share;
            Some((
                total + current,
                watts + current * f64::from(pin.series.unwrap_or(1)) * volts(value(&figures.led_voltage)?),
            ))
        })
    };
    let lit = || face.cells.iter().flat_map(over_range::lights).filter(|(_, led)| led.seen == Level::High);
    let of_test_light = |(name, led): (&str, Led)| Some(led.share * each_led(name)? / amperes(&figures.led_current)?);
    let (duty, intensity_ucd) =
        (mean(lit().map(|(_, led)| led.share)), intensity(hookup, mean(lit().filter_map(of_test_light))));
    with_load(Metrics { duty, intensity_ucd, ..Metrics::default() }, face.cells.iter().map(package))
}
