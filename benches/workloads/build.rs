use dotbench_build::Model;

fn main() {
    dotbench_build::build([Model::new("display_controller").source("../../rtl/*.sv").include("../../rtl")]);
}
