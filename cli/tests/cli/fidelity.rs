//! The scenarios of the glTF Render Fidelity suite, against the pictures of other renderers. `scripts/fidelity` shows
//! the table.

use serde_json::Value;
use test_support::{data, scratch};

use crate::*;

/// The same for every scenario.
const OPTIONS: &str = "--backend gl --tonemap aces --fov 45 --supersample 2 --samples 1 --effect ambient_occlusion";

/// No reference shows this file: three show no anisotropy, and the fourth shows it without the file's turn of
/// 45°. It counts in the medians.
const WITHOUT_REFERENCE: &str = "AnisotropyBarnLamp";

/// The mean difference of red, green and blue over white, at the pixels of the object.
fn distance(a: &Image, b: &Image, object: &[bool]) -> f64 {
    let on_white = |pixel: &[u8; 4], channel: usize| {
        (255.0 + (f64::from(pixel[channel]) - 255.0) * f64::from(pixel[3]) / 255.0).round()
    };
    let pairs =
        || a.pixels().iter().zip(b.pixels()).zip(object).filter(|(_, is_object)| **is_object).map(|(pair, _)| pair);
    let sum: f64 = pairs().flat_map(|(a, b)| (0..3).map(move |it| (on_white(a, it) - on_white(b, it)).abs())).sum();
    sum / (3 * pairs().count()) as f64
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The distance to each reference that is not suspect, the nearest first.
fn distances(scenario: &Value, folder: &Path) -> Vec<(String, f64)> {
    let file = |path: &Value| data("fidelity").join(path.as_str().unwrap());
    let goldens =
        scenario["goldens"].as_object().unwrap().iter().filter(|(name, _)| scenario["suspect_goldens"][name].is_null());
    let goldens: Vec<_> = goldens.map(|(name, path)| (name, Image::load(file(path)).unwrap())).collect();
    let point = |key: &str| Vec3::from_array(serde_json::from_value(scenario[key].clone()).unwrap());
    let [eye, target] = [point("eye"), point("eye") + point("forward")].map(|it| format!("{},{},{}", it.x, it.y, it.z));
    let draw = |suffix: &str| {
        let output = folder.join(format!("{}{suffix}.png", scenario["name"].as_str().unwrap()));
        let options =
            format!("render {OPTIONS} --eye={eye} --target={target} --size {} {suffix} -o", goldens[0].1.size());
        let mut command = chiaro(&options);
        command.arg(&output).arg(file(&scenario["model"])).arg("--environment").arg(file(&scenario["environment"]));
        // Some files have extensions that give a warning. Other tests have the drivers check each call.
        let (code, errors) = outcome(command.env_remove("CHIARO_DEBUG"));
        assert_eq!(code, Some(0), "{errors}");
        Image::load(output).unwrap()
    };
    // The object is where most references have it. Over a sky box they do not say, so there it is where we have it.
    let (plain, over_sky) = (draw(""), (scenario["render_skybox"] == true).then(|| draw("--skybox")));
    let is_object = |at: usize| match over_sky {
        Some(_) => plain.pixels()[at][3] > 127,
        None => median(goldens.iter().map(|(_, it)| it.pixels()[at][3].into()).collect()) > 127.0,
    };
    let (object, ours) =
        ((0..plain.size().area()).map(is_object).collect::<Vec<_>>(), over_sky.as_ref().unwrap_or(&plain));
    let mut all: Vec<_> =
        goldens.iter().map(|(name, golden)| (name.to_string(), distance(ours, golden, &object))).collect();
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    all
}

#[test]
#[ignore = "needs CHIARO_TEST_DATA"]
fn pictures_are_as_near_to_the_references_as_those_are_to_each_other() {
    let scenarios: Vec<Value> =
        serde_json::from_slice(&std::fs::read(data("fidelity/scenarios.json")).unwrap()).unwrap();
    let (folder, mut nearest, mut to_cycles, mut far) = (scratch("fidelity"), Vec::new(), Vec::new(), Vec::new());
    println!("| Scenario | Nearest reference | Distance | To Cycles |\n|---|---|--:|--:|");
    for scenario in &scenarios {
        let all = distances(scenario, &folder);
        let cycles = all.iter().find(|(name, _)| name == "blender-cycles").map(|(_, distance)| *distance);
        let shown = cycles.map_or("suspect".into(), |it| format!("{it:.1}"));
        println!("| {} | {} | {:.1} | {shown} |", scenario["name"].as_str().unwrap(), all[0].0, all[0].1);
        nearest.push(all[0].1);
        far.extend(scenario["name"].as_str().filter(|_| all[0].1 > 16.0));
        to_cycles.extend(cycles);
    }
    let (nearest, to_cycles) = (median(nearest), median(to_cycles));
    println!("| **Median** | | **{nearest:.1}** | **{to_cycles:.1}** |\n\nThe pictures are in {}", folder.display());
    assert_eq!(far, [WITHOUT_REFERENCE]);
    assert!(nearest <= 6.0 && to_cycles < 9.9);
}
