//! The order of the keys in a result's map. Rhai's maps sort their keys, so the map's own tag
//! names a list of them. Its values carry nothing, and bring no order to where they are put.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rhai::{Dynamic, Engine, Map};

use super::native::define;
use super::outcome::Outcome;

type Keys = Arc<[String]>;

/// The most keys that a joined map keeps in order, since each step of a loop would list them anew.
const MOST_JOINED: usize = 1_000;

/// Every list of keys met so far. Results have few distinct ones.
#[derive(Default)]
struct Orders {
    lists: Vec<Keys>,
    places: HashMap<Keys, usize>,
}

fn orders() -> MutexGuard<'static, Orders> {
    static ORDERS: LazyLock<Mutex<Orders>> = LazyLock::new(Mutex::default);
    ORDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has the map keep these keys first, in this order. Tags count down from -1; 0 is no order.
pub fn set(map: &mut Dynamic, keys: Vec<String>) {
    let mut orders = orders();
    let place = orders.places.get(&keys[..]).copied().unwrap_or_else(|| {
        let (keys, place) = (Keys::from(keys), orders.lists.len());
        orders.lists.push(keys.clone());
        orders.places.insert(keys, place);
        place
    });
    map.set_tag((-1 - place as i64).try_into().unwrap_or(0));
}

fn of(map: &Dynamic) -> Option<Keys> {
    let tag = map.read_lock::<Dynamic>()?.tag();
    orders().lists.get(usize::try_from(-1 - i64::from(tag)).ok()?).cloned()
}

/// The entries of `map`, which `owner` holds: those with an order first, then the rest by key.
pub fn entries<'a>(owner: &Dynamic, map: &'a Map) -> Vec<(&'a str, &'a Dynamic)> {
    let mut entries: Vec<_> = map.iter().map(|(key, value)| (key.as_str(), value)).collect();
    if let Some(keys) = of(owner) {
        let places: HashMap<&str, usize> = keys.iter().map(String::as_str).zip(0..).collect();
        entries.sort_by_cached_key(|(key, _)| places.get(key).copied().unwrap_or(usize::MAX));
    }
    entries
}

/// Registers the joining of maps in place of Rhai's, which would forget their order.
pub fn register(engine: &mut Engine) {
    let maps = [std::any::TypeId::of::<Map>(); 2];
    define(engine, "+", &maps, |_, args| {
        let mut joined = args[0].clone();
        join(&mut joined, args[1].take()).map(|()| joined)
    });
    for name in ["+=", "mixin"] {
        define(engine, name, &maps, |_, args| {
            let more = args[1].take();
            join(args[0], more).map(Dynamic::from)
        });
    }
}

fn join(map: &mut Dynamic, more: Dynamic) -> Outcome<()> {
    if map.is_read_only() {
        let fault = rhai::EvalAltResult::ErrorNonPureMethodCallOnConstant;
        return Err(fault("mixin".into(), rhai::Position::NONE).into());
    }
    if let Some(added) = of(&more) {
        let mut keys = of(map).map_or_else(Vec::new, |keys| keys.to_vec());
        if keys.len() + added.len() <= MOST_JOINED {
            let new: Vec<String> =
                added.iter().filter(|key| !keys.contains(key)).cloned().collect();
            keys.extend(new);
            set(map, keys);
        }
    }
    if let Some(mut entries) = map.write_lock::<Map>() {
        entries.extend(more.try_cast::<Map>().unwrap_or_default());
    }
    Ok(())
}
