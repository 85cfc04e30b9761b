"""Builds what the benchmark runs, in target/bench."""

import os
import shutil
import subprocess
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
HERE: Path = ROOT / "benches"
WORK: Path = ROOT / "target" / "bench"
RTL: list[str | Path] = [f"-I{ROOT}/rtl", *sorted(ROOT.glob("rtl/*.sv"))]
TEXT: str = "Hello, dotbench!"


def call(*command: str | Path, **variables: str) -> str:
    done = subprocess.run(command, cwd=WORK, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def cargo(name: str, crate: Path, program: str, profile: str, *flags: str) -> Path:
    """A copy of the program, since the next build may replace it."""
    manifest, target = crate / "Cargo.toml", ROOT / "target"
    call("cargo", "build", "--manifest-path", manifest, "--target-dir", target, "--profile", profile, *flags)
    return Path(shutil.copy(target / ("debug" if profile == "dev" else profile) / program, WORK / name))


def bare_loop(chars: int) -> Path:
    folder = WORK / f"bare{chars}"
    call("verilator", "--cc", "--exe", "--build", "-O3", "--top-module", "display_controller", f"-GChars={chars}",
         "-CFLAGS", f"-DCHARS={chars}", "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2", "--Mdir", folder, "-o", "bare",
         *RTL, HERE / "bare_loop.cpp")
    return folder / "bare"


def icarus(cycles: int) -> Path:
    call("iverilog", "-g2012", f"-DCYCLES={cycles}", "-s", "tb", "-o", "icarus.vvp", HERE / "icarus_tb.sv", *RTL)
    return WORK / "icarus.vvp"


def cocotb(verilator_root: str) -> tuple[Path, dict[str, str]]:
    """The simulator and its environment, as cocotb's own runner makes them but optimised."""
    def config(*flags: str) -> str:
        return call("cocotb-config", *flags).strip()

    libraries, folder = config("--lib-dir"), WORK / "cocotb"
    call(f"{verilator_root}/bin/verilator", "--cc", "--exe", "--build", "-O3", "--vpi", "--public-flat-rw",
         "--prefix", "Vtop", "--top-module", "display_controller", "--timescale", "1ns/1ps", "--Mdir", folder,
         "-LDFLAGS", f"-Wl,-rpath,{libraries} -L{libraries} -lcocotbvpi_verilator",
         "-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2 CFG_CXXFLAGS_PCH_I=-include PYTHON3=python3",
         *RTL, f"{config('--share')}/lib/verilator/verilator.cpp", VERILATOR_ROOT=verilator_root)
    return folder / "Vtop", {
        "COCOTB_TEST_MODULES": "cocotb_tb",
        "COCOTB_TOPLEVEL": "display_controller",
        "COCOTB_TRUST_INERTIAL_WRITES": "1",
        "GPI_USERS": f"{config('--libpython')};{config('--pygpi-entry-point')}",
        "PYGPI_PYTHON_BIN": config("--python-bin"),
        "PYTHONPATH": str(HERE),
    }


def scenario(chars: int, milliseconds: int) -> Path:
    text = TEXT * (chars // len(TEXT))
    writes = "".join(
        f"[[step]]\nset = {{ wb_cyc_i = 1, wb_stb_i = 1, wb_we_i = 1, wb_adr_i = {address}, wb_dat_i = {data} }}\n"
        "run = '10 us'\n"
        for address, data in [*enumerate(text.encode(), 0x80), (1, 1)]
    )
    path = WORK / f"{chars}-characters-{milliseconds}-ms.toml"
    path.write_text(f"""
        design = {{ top = 'display_controller', sources = '../../rtl/*.sv', includes = '../../rtl', parameters.Chars = {chars} }}
        clocks.clk_i = '12 MHz'
        display = [{{ part = 'hdsp-2000', count = {chars // 4}, pins = {{ clock = 'shift_clk_o', data = 'shift_data_o' }} }}]
        [[step]]
        reset = 'rst_i'
        {writes}
        [[step]]
        set.wb_cyc_i = 0
        run = '{milliseconds} ms'
        expect.text = '{text}'
    """)
    return path


def dump(dotbench: Path, megabytes: int, *flags: str) -> Path:
    """A VCD of about that size. With 80 characters the pins are at their busiest."""
    path = WORK / f"{megabytes}{''.join(flags)}.vcd"
    if not path.exists():
        call(dotbench, "run", scenario(80, 50), "--waves", "sample.vcd", *flags)
        milliseconds = round(50 * megabytes * 1e6 / (WORK / "sample.vcd").stat().st_size)
        call(dotbench, "run", scenario(80, milliseconds), "--waves", path, *flags)
    return path
