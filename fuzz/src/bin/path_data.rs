//! OpenVG's path operations, in all four datatypes. A refusal leaves the path as it was.
#![no_main]

use vg_fuzz::Input;
use vg_geom::{Command, Datatype, PathData};

fn bits(path: &PathData) -> (Vec<Command>, Vec<u32>) {
    (path.commands().to_vec(), path.coordinates().iter().map(|value| value.to_bits()).collect())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = Input(bytes);
    let types = [Datatype::I8, Datatype::I16, Datatype::I32, Datatype::F32];
    let mut paths = [(); 3].map(|()| PathData::new(input.pick(&types), input.float(), input.float()));
    while !input.is_empty() && paths.iter().all(|path| path.commands().len() < 200) {
        let [first, second] = [(); 2].map(|()| paths[usize::from(input.byte()) % 3].clone());
        let path = &mut paths[usize::from(input.byte()) % 3];
        let before = bits(path);
        let segments = usize::from(input.byte() % 8)..usize::from(input.byte() % 16);
        let outcome = match input.byte() % 8 {
            0..3 => {
                let commands: Vec<_> = segments.filter_map(|_| Command::from_code(input.byte() % 27)).collect();
                let count = commands.iter().map(|command| command.coordinate_count()).sum();
                path.append_raw(&commands, &(0..count).map(|_| input.float()).collect::<Vec<_>>())
            }
            3 => path
                .coordinate_range(segments.clone())
                .and_then(|range| path.modify(segments, &range.map(|_| input.float()).collect::<Vec<_>>())),
            4 => path.append_transformed(&first, &input.transform()),
            5 => path.append_interpolated(&first, &second, input.number()),
            6 => path.measure(segments).map(|measure| {
                assert!(measure.length() >= 0.0 || measure.length().is_nan());
                measure.at(input.number());
            }),
            _ => {
                let plain = path.to_path();
                if let (true, Some(tight), Some(loose)) = (plain.is_finite(), plain.bounds(), plain.control_bounds()) {
                    let slack = 1e-9 * [loose.x0, loose.y0, loose.x1, loose.y1].iter().map(|v| v.abs()).sum::<f64>();
                    assert!(loose.inflate(slack, slack).contains_rect(tight), "{tight:?} {loose:?}");
                }
                Ok(())
            }
        };
        assert!(outcome.is_ok() || bits(path) == before);
        let needed: usize = path.commands().iter().map(|command| command.coordinate_count()).sum();
        assert_eq!(needed, path.coordinates().len());
    }
});
