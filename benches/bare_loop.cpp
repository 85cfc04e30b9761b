// The yardstick: a hand-written clock loop around the controller, which checks nothing.
// Its argument is the number of cycles. It writes the same text as the other workloads.

#include "Vdisplay_controller.h"

#include <cstdlib>

int main(int, char** arguments) {
    VerilatedContext context;
    context.threads(1);
    Vdisplay_controller top(&context);
    const auto run = [&top](long cycles) {
        while (cycles-- > 0) {
            top.clk_i = 0;
            top.eval();
            top.clk_i = 1;
            top.eval();
        }
    };
    const auto write = [&](int address, int data) {
        top.wb_cyc_i = top.wb_stb_i = top.wb_we_i = 1;
        top.wb_adr_i = address;
        top.wb_dat_i = data;
        do run(1); while (!top.wb_ack_o);
        run(1);
        top.wb_cyc_i = top.wb_stb_i = top.wb_we_i = 0;
    };

    top.rst_i = 1;
    run(4);
    top.rst_i = 0;
    for (int index = 0; index < CHARS; ++index) write(0x80 + index, "Hello, dotbench!"[index % 16]);
    write(1, 1);
    run(std::atol(arguments[1]));
    top.final();
}
