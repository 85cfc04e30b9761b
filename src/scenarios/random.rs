//! Random bus traffic, against a model of what the registers promise.

use super::Controller;
use super::host::{Host, bits, register};
use super::text::TWO_FRAMES;
use crate::{Bench, Result, Units};

const ROUNDS: usize = 12;

struct Scoreboard {
    draft: [u8; 16],
    committed: [u8; 16],
    brightness: u64,
    number: i32,
}

impl Scoreboard {
    fn text(&self) -> String {
        self.committed.iter().map(|code| if code.is_ascii_graphic() { char::from(*code) } else { ' ' }).collect()
    }

    /// On an over-range part and four numeric digits.
    fn digits(&self) -> String {
        let sign = if self.number < 0 { '-' } else { ' ' };
        match self.number.unsigned_abs() {
            20_000.. => "  ----".into(),
            size => format!("{sign}{size:5}"),
        }
    }
}

pub(super) fn random_writes(bench: &mut Bench<Controller>) -> Result<()> {
    let (io, sim) = (bench.ports(), bench.sim());
    let string = bench.attach(io.string("hdsp-2000", 4))?;
    let (sign, digits) = (bench.attach(io.over_range("hdsp-0963"))?, bench.attach(io.numeric("hdsp-0960"))?);
    let mut host = Host::boot(bench, 12.mhz())?;
    let mut board = Scoreboard { draft: [b' '; 16], committed: [b' '; 16], brightness: 255, number: -1 };
    host.show(0, board.number)?;
    for _ in 0..ROUNDS {
        for _ in 0..sim.random(20..80) {
            let (place, word) = (sim.random(0..16), sim.random(0..1 << 32));
            match sim.random(0..16) {
                0..8 => {
                    let word = if place % 4 == 0 { word } else { sim.random(0x21..0x7f) };
                    board.draft[place as usize] = word as u8;
                    host.write(register::TEXT + place, word)?;
                }
                8..10 => {
                    board.committed = board.draft;
                    host.write(register::COMMIT, 1)?;
                }
                10..12 => {
                    board.number = word as i32 >> sim.random(15..31);
                    host.write(register::VALUE, board.number.cast_unsigned().into())?;
                }
                12 => {
                    board.brightness = sim.random(1..256);
                    host.write(register::BRIGHTNESS, board.brightness)?;
                }
                13 => {
                    let reserved = if word & 1 == 0 { sim.random(7..0x80) } else { sim.random(0x90..0x100) };
                    host.write(reserved, word)?;
                    check_read(&mut host, reserved, 0)?;
                }
                _ => check_read(&mut host, register::TEXT + place, board.draft[place as usize].into())?,
            }
            host.bench.run_for(sim.random(0..3000).ns() * sim.random(0..2) as i64)?;
        }
        host.bench.run_for(TWO_FRAMES + sim.random(0..5000).us())?;
        host.expect("the text", string.text(), board.text())?;
        host.expect("the number", sign.text() + &digits.text(), board.digits())?;
        let words = [(register::BRIGHTNESS, board.brightness), (register::VALUE, board.number.cast_unsigned().into())];
        let untouched =
            [(register::COMMIT, 0), (register::BLANK, 0), (register::PARTS, bits::OVER_RANGE), (register::FORMAT, 0)];
        words.into_iter().chain(untouched).try_for_each(|(address, word)| check_read(&mut host, address, word))?;
    }
    Ok(())
}

fn check_read(host: &mut Host<Controller>, address: u64, wanted: u64) -> Result<()> {
    let found = host.read(address)?;
    host.expect(&format!("word {address:#x}"), found, wanted)
}
