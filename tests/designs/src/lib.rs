//! Nothing but a home for the tests beside it, whose models no user of dotbench should have to build.
