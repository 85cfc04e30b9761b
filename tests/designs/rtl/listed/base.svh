`define BASE 23
