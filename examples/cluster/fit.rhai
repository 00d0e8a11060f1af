// Fits the model once, so that every task generates from the very same parameters.
//
//     freshet fit.rhai model.json [record]

let record = if args.len > 1 { read(args[1]) } else { dataset("delaware") };
let model = record.fit(longterm());
model.save(args[0]);
