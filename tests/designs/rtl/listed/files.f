+incdir+.
listed.sv
