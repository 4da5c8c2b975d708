//! Bounds how many requests do one costly thing at a time. They get in by order of arrival.

use std::collections::VecDeque;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Mutex, MutexGuard};

use crate::runtime::locked;

pub struct Slots(Mutex<Line>);

struct Line {
    free: usize,
    waiting: VecDeque<SyncSender<()>>,
}

pub struct Slot<'a>(&'a Slots);

impl Slots {
    pub fn new(count: usize) -> Slots {
        Slots(Mutex::new(Line { free: count, waiting: VecDeque::new() }))
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        locked(&self.0)
    }

    pub fn take(&self) -> Slot<'_> {
        let mut line = self.line();
        if line.free > 0 {
            line.free -= 1;
        } else {
            let (wake, woken) = sync_channel(1);
            line.waiting.push_back(wake);
            drop(line);
            let _ = woken.recv();
        }
        Slot(self)
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        let mut line = self.0.line();
        match line.waiting.pop_front() {
            Some(next) => drop(next.send(())),
            None => line.free += 1,
        }
    }
}
