// Generates one task's share of the realisations.
//
//     freshet shard.rhai model.json shard.parquet task realizations years seed
//
// A realisation depends only on the model, the seed and its own number. So the shards together
// hold exactly what a single run would, however the work is divided.

let realizations = parse_int(args[3]);
let ensemble = load(args[0]).generate(#{
    first: parse_int(args[2]) * realizations,
    realizations: realizations,
    years: parse_int(args[4]),
    seed: parse_int(args[5]),
});
ensemble.write(args[1]);
