use dotbench_build::Model;

fn main() {
    let driver = Model::new("my_driver").source("rtl/*.sv");
    dotbench_build::build([driver.clone(), driver.name("Hasty").parameter("DataPhase", 3)]);
}
