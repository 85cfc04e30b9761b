"""The controller under cocotb, with a monitor on the shift clock. It writes down its own time, start-up aside."""

import os
import time
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.handle import HierarchyObject
from cocotb.triggers import ClockCycles, FallingEdge, Timer

PERIOD_PS: int = 83_334


async def collect(dut: HierarchyObject, bits: list[int]) -> None:
    while True:
        await FallingEdge(dut.shift_clk_o)
        bits.append(int(dut.shift_data_o.value))


@cocotb.test()
async def steady(dut: HierarchyObject) -> None:
    bits: list[int] = []
    Clock(dut.clk_i, PERIOD_PS, "ps").start()
    cocotb.start_soon(collect(dut, bits))
    dut.rst_i.value = 1
    await ClockCycles(dut.clk_i, 4)
    dut.rst_i.value = 0
    dut.wb_cyc_i.value = dut.wb_stb_i.value = dut.wb_we_i.value = 1
    for address, data in [*enumerate(b"Hello, dotbench!", 0x80), (1, 1)]:
        dut.wb_adr_i.value, dut.wb_dat_i.value = address, data
        await FallingEdge(dut.wb_ack_o)
    dut.wb_cyc_i.value = 0

    started = time.perf_counter()
    await Timer(PERIOD_PS * int(os.environ["CYCLES"]), "ps")
    assert any(bits)
    Path("seconds").write_text(str(time.perf_counter() - started))
