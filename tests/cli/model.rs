//! Seeded runs of changes, eliminations, rebuilds and syncs, against a model of what a user sees.

use std::collections::BTreeMap;

use crate::support::*;

struct Item {
    title: String,
    /// Every title that it has had.
    titles: Vec<String>,
    parent: Option<String>,
    is_due: bool,
    is_held: bool,
    bytes: String,
}

struct Run {
    store: TestStore,
    items: BTreeMap<String, Item>,
    destroyed: Vec<String>,
    dice: std::vec::IntoIter<u8>,
}

impl Run {
    fn roll(&mut self, sides: usize) -> usize {
        usize::from(self.dice.next().unwrap()) % sides
    }

    /// Ids rise with time, so a seed picks the same units in each run.
    fn pick(&mut self) -> String {
        let at = self.roll(self.items.len());
        self.items.keys().nth(at).unwrap().clone()
    }

    fn up_from<'a>(&'a self, id: &'a String) -> impl Iterator<Item = &'a String> {
        std::iter::successors(Some(id), |id| self.items[*id].parent.as_ref())
    }

    /// A unit and two children. Their files are few, so that many are shared.
    fn ingest(&mut self, step: usize) {
        let (mut sip, mut units, mut items) = (Sip::new(), Vec::new(), Vec::new());
        for name in ["a", "b", "c"] {
            let (title, is_due) = (format!("qz{step}{name}qz"), self.roll(4) > 0);
            let bytes = format!("content {}", self.roll(8));
            let action = leaf("FinalAction", if is_due { "Destroy" } else { "Keep" });
            let rules = rule("AppraisalRule", "APP-5", "2001-01-01", &action);
            sip = sip.group(&format!("G{name}"), [Object::file(&format!("O{name}"), &bytes)]);
            units.push(Unit::new(name, &title).management(&rules).group(&format!("G{name}")));
            let titles = vec![title.clone()];
            items.push(Item { title, titles, parent: None, is_due, is_held: false, bytes });
        }
        self.store.accept(&sip.unit(units.into_iter().reduce(Unit::child).unwrap()));
        let ids = self.store.ids();
        let top = ids[&items[0].title].clone();
        for item in items {
            let id = ids[&item.title].clone();
            let parent = (id != top).then(|| top.clone());
            self.items.insert(id, Item { parent, ..item });
        }
    }

    fn eliminate(&mut self, top: &String) {
        let below = |top: &String| {
            Vec::from_iter(
                self.items.keys().filter(|id| self.up_from(id).any(|it| it == top)).cloned(),
            )
        };
        let is_due = |id: &String| {
            self.items[id].is_due && !self.up_from(id).any(|it| self.items[it].is_held)
        };
        let mut going = below(top);
        going.retain(|id| below(id).iter().all(is_due));
        let plan = self.store.json(&["eliminate", "plan", top]).remove(0);
        let done =
            self.store.json(&["eliminate", "run", text(&plan["plan"]), "--approval", "visa"]);
        assert_eq!(done[0]["units"], going.len());
        for id in going {
            self.destroyed.extend(self.items.remove(&id).unwrap().titles);
        }
    }

    fn step(&mut self, step: usize) {
        if self.items.len() < 4 {
            return self.ingest(step);
        }
        let (id, other) = (self.pick(), self.pick());
        match self.roll(9) {
            0 => self.ingest(step),
            1 => {
                let item = self.items.get_mut(&id).unwrap();
                item.title = format!("qz{step}qz");
                item.titles.push(item.title.clone());
                self.store
                    .run(&["update", &id, "--set", &format!("Title={}", item.title)])
                    .exits(0);
            }
            2 | 3 if self.up_from(&other).any(|it| *it == id) => {
                self.store.run(&["move", &id, "--under", &other]).exits(1);
            }
            2 | 3 => {
                self.store.run(&["move", &id, "--under", &other]).exits(0);
                self.items.get_mut(&id).unwrap().parent = Some(other);
            }
            4 => {
                let item = self.items.get_mut(&id).unwrap();
                let command = if item.is_held { "release" } else { "hold" };
                self.store.run(&[command, &id, "--rule", "HOLD"]).exits(0);
                item.is_held ^= true;
            }
            5 | 6 => self.eliminate(&id),
            7 => _ = self.store.run(&["rebuild"]).exits(0),
            _ => _ = self.store.run(&["replica", "sync"]).exits(0),
        }
    }

    fn compare(&self, store: &TestStore) {
        let seen = store.search(&[]).into_iter().map(|unit| {
            let parent = unit["#unitups"][0].as_str().map(String::from);
            (text(&unit["#id"]).to_owned(), (text(&unit["Title"]).to_owned(), parent))
        });
        let expected =
            self.items.iter().map(|(id, it)| (id.clone(), (it.title.clone(), it.parent.clone())));
        assert_eq!(BTreeMap::from_iter(seen), BTreeMap::from_iter(expected));
    }
}

#[test]
fn any_run_of_operations_leaves_what_the_model_says() {
    for seed in ["one", "two"] {
        let (store, dice) = (TestStore::new(), noise(seed, 1000).into_iter());
        let annex = store.scratch();
        store.import("rules", RULES);
        store.run(&["replica", "add", "annex", &annex]).exits(0);
        let mut run = Run { store, items: BTreeMap::new(), destroyed: Vec::new(), dice };
        for step in 0..50 {
            run.step(step);
            run.compare(&run.store);
        }
        assert!(!run.destroyed.is_empty(), "{seed}");

        run.store.run(&["replica", "sync"]).exits(0);
        let restored = TestStore::new();
        restored.run(&["restore", &annex]).exits(0);
        for store in [&run.store, &restored] {
            run.compare(store);
            store.assert_sound();
            for (id, item) in &run.items {
                assert_eq!(store.get(id), item.bytes.as_bytes(), "{seed}");
            }
            for (name, bytes) in files_under(&store.root) {
                let found = String::from_utf8_lossy(&bytes);
                assert!(run.destroyed.iter().all(|it| !found.contains(it)), "{seed}: {name}");
            }
        }
    }
}
