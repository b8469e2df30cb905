//! Values that are found by their type. A platform keeps its state in one of these, so that the shared code which holds
//! that state does not have to name it.

use std::any::{Any, TypeId};
use std::cell::OnceCell;

/// At most one value of each type. It is a linked list, so that a value can be added while others are borrowed.
#[derive(Default)]
pub struct States(OnceCell<Box<Entry>>);

struct Entry {
    kind: TypeId,
    value: Box<dyn Any>,
    rest: States,
}

impl States {
    /// Adds a value, unless there is one of its type already.
    #[cold]
    pub fn add<T: Any>(&self, value: T) {
        match self.0.get() {
            Some(entry) if entry.kind == TypeId::of::<T>() => {}
            Some(entry) => entry.rest.add(value),
            None => {
                _ = self.0.set(Box::new(Entry {
                    kind: TypeId::of::<T>(),
                    value: Box::new(value),
                    rest: States::default(),
                }))
            }
        }
    }

    #[inline]
    pub fn find<T: Any>(&self) -> Option<&T> {
        let mut entry = self.0.get()?;
        while entry.kind != TypeId::of::<T>() {
            entry = entry.rest.0.get()?;
        }
        entry.value.downcast_ref()
    }

    #[inline]
    pub fn find_mut<T: Any>(&mut self) -> Option<&mut T> {
        let mut entry = self.0.get_mut()?;
        while entry.kind != TypeId::of::<T>() {
            entry = entry.rest.0.get_mut()?;
        }
        entry.value.downcast_mut()
    }

    #[inline]
    pub fn has<T: Any>(&self) -> bool {
        self.find::<T>().is_some()
    }

    /// The value of a type, which is made when it is first asked for.
    #[inline]
    pub fn get<T: Any + Default>(&self) -> &T {
        self.find().unwrap_or_else(|| {
            self.add(T::default());
            self.find().expect("the value has just been added")
        })
    }

    #[inline]
    pub fn get_mut<T: Any + Default>(&mut self) -> &mut T {
        self.get::<T>();
        self.find_mut().expect("the value has just been added")
    }
}
