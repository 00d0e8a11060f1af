//! NetCDF, through a reader that knows only the format's specification.

use serde_json::{Map, Value, json};

use super::Folder;
use super::exports::SMALL;

struct Reader<'a> {
    file: &'a [u8],
    place: usize,
}

impl<'a> Reader<'a> {
    fn bytes(&mut self, length: usize) -> &'a [u8] {
        let start = self.place;
        self.place += length.next_multiple_of(4);
        &self.file[start..start + length]
    }

    fn word(&mut self) -> usize {
        u32::from_be_bytes(self.bytes(4).try_into().unwrap()) as usize
    }

    fn values(&mut self, kind: usize, length: usize) -> Value {
        match kind {
            2 => json!(std::str::from_utf8(self.bytes(length)).unwrap()),
            4 => (0..length).map(|_| json!(self.word())).collect(),
            _ => (0..length)
                .map(|_| json!(f64::from_be_bytes(self.bytes(8).try_into().unwrap())))
                .collect(),
        }
    }

    fn list(&mut self, tag: usize, item: &dyn Fn(&mut Self) -> Value) -> Map<String, Value> {
        let (found, length) = (self.word(), self.word());
        assert_eq!(found, if length == 0 { 0 } else { tag });
        let entry = |_| {
            let letters = self.word();
            (String::from_utf8(self.bytes(letters).into()).unwrap(), item(self))
        };
        (0..length).map(entry).collect()
    }

    fn attributes(&mut self) -> Map<String, Value> {
        self.list(12, &|reader| {
            let (kind, length) = (reader.word(), reader.word());
            reader.values(kind, length)
        })
    }
}

/// The file's attributes, and each variable's with its `dimensions` and the `values` of each record.
fn opened(folder: &Folder, code: &str) -> Value {
    folder.run(&format!(r#"{SMALL} {code}.write("x.nc")"#));
    let file = &std::fs::read(folder.path("x.nc")).unwrap();
    let mut reader = Reader { file, place: 0 };
    assert_eq!(reader.bytes(4), b"CDF\x02");
    let records = reader.word();
    let dimensions: Vec<_> = reader.list(10, &|reader| json!(reader.word())).into_iter().collect();
    let mut whole = reader.attributes();
    let variables = reader.list(11, &|reader| {
        let own: Vec<_> = (0..reader.word()).map(|_| &dimensions[reader.word()]).collect();
        let mut about = reader.attributes();
        about.insert("dimensions".into(), own.iter().map(|(name, _)| name.clone()).collect());
        let length: u64 = own.iter().map(|(_, length)| length.as_u64().unwrap().max(1)).product();
        let (kind, size, offset) =
            (reader.word(), reader.word(), (reader.word() << 32) + reader.word());
        about.insert("at".into(), json!([kind, length, size, offset, usize::from(own[0].1 == 0)]));
        about.into()
    });
    let at = |about: &Value| serde_json::from_value::<[usize; 5]>(about["at"].clone()).unwrap();
    let stride: usize =
        variables.values().map(at).map(|[_, _, size, _, repeats]| size * repeats).sum();
    let mut end = 0;
    for (name, mut about) in variables {
        let [kind, length, size, offset, repeats] = at(&about);
        let starts = (0..(records * repeats).max(1)).map(|record| offset + record * stride);
        end = starts.clone().fold(end, |end, start| end.max(start + size));
        about["values"] = starts.map(|place| Reader { file, place }.values(kind, length)).collect();
        whole.insert(name, about);
    }
    assert_eq!(end, file.len());
    whole.into()
}

#[test]
fn an_ensemble_has_the_agreed_layout() {
    let file = opened(&Folder::new(), "e");
    for (path, wanted) in [
        ("/Conventions", json!("CF-1.8")),
        ("/featureType", json!("timeSeries")),
        ("/time/units", json!("days since 2024-02-01 00:00:00")),
        ("/time/values", json!([[0.0, 29.0]])),
        ("/time_bnds/values", json!([[0.0, 29.0, 29.0, 60.0]])),
        ("/station_name/values", json!(["up\0\0\0\0\0\0low, er\0"])),
        ("/realization/values", json!([[0], [1]])),
        ("/flow/dimensions", json!(["realization", "station", "time"])),
        ("/flow/values", json!([[1.0, 2.0, 3.0, 4.0], [5.0, 6.5, 7.0, 8.0]])),
        ("/flow/units", json!("m3 s-1")),
        ("/flow/cell_methods", json!("time: mean")),
        ("/flow/standard_name", json!("water_volume_transport_in_river_channel")),
    ] {
        assert_eq!(file.pointer(path), Some(&wanted), "{path}");
    }
}

#[test]
fn a_record_claims_only_what_its_units_show() {
    let folder = Folder::new();
    let flow = &opened(&folder, r#"e[0].lag(1).with_units("Mm3")"#)["flow"];
    assert_eq!((&flow["units"], &flow["cell_methods"]), (&json!("1e6 m3"), &json!("time: sum")));
    assert_eq!(
        (&flow["values"], flow.get("standard_name")),
        (&json!([[null, 1.0, null, 3.0]]), None)
    );

    let file =
        opened(&folder, r#"frame([e[0][0].with_units("mm"), e[0][1].with_units("buckets")])"#);
    assert_eq!((&file["up"]["units"], &file["up"]["dimensions"]), (&json!("mm"), &json!(["time"])));
    let other = &file["low__er"];
    assert_eq!((&other["long_name"], other.get("units")), (&json!("low, er (buckets)"), None));

    let file = opened(&folder, "series([1, 2], #{ period: 5 })");
    assert_eq!(
        (&file["step"]["values"], &file["step"]["period"]),
        (&json!([[1.0, 2.0]]), &json!([5.0]))
    );
    folder.fails(r#"table(#{ a: [1] }).write("x.nc")"#, &["only a series"]);
}

#[test]
fn a_realisation_that_comes_in_pieces_is_put_in_order() {
    let folder = Folder::new();
    let flows = r#"dataset("delaware").fit(multisite_ar()).generate(#{ years: 2800, realizations: 2, first: 3, seed: 9 })"#;
    let file = opened(&folder, flows);
    let wanted = folder.json(&format!(
        "let r = {flows}[1]; r[0].values + r[1].values + r[2].values + r[3].values"
    ));
    assert!(
        file["flow"]["values"][1] == wanted && file["realization"]["values"] == json!([[3], [4]])
    );
    assert!(file["history"].as_str().unwrap().ends_with("seed 9"));
}
