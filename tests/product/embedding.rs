//! The public Rust API.

use powerlogo::{Engine, Error};
use std::time::Duration;

#[test]
fn every_dialect_prints_and_draws() {
    for dialect in Engine::dialects() {
        let mut engine = Engine::new(dialect).unwrap();
        engine.run("fd 0").unwrap();
        let blank = engine.picture();
        engine.run("fd 40\nprint 7").unwrap();
        assert_eq!(engine.take_output().replace(' ', ""), "7\n", "{dialect}");
        assert!(engine.picture() != blank && engine.take_output().is_empty(), "{dialect}");
    }
    assert_eq!(Engine::new("lisp").err(), Some(Error::UnknownDialect("lisp".into())));
}

#[test]
fn an_engine_goes_on_after_each_kind_of_ending() {
    let mut engine = Engine::new("ucb").unwrap();
    engine.run("make \"x 1\nto spin :x\nforever []\nend").unwrap();
    assert_eq!(engine.run("\nprint first []"), Err(Error::Logo("text:2: first doesn't like [] as input".into())));
    assert_eq!(engine.run("pause"), Err(Error::NeedsInput));
    assert!(matches!(engine.run("save \"/tmp/x"), Err(Error::Logo(_))));
    assert!(matches!(engine.run(&format!("print {}1", "(".repeat(100_000))), Err(Error::Logo(_))));
    engine.set_time_limit(Some(Duration::from_millis(20)));
    assert_eq!(engine.run("spin 2"), Err(Error::TimedOut));
    engine.set_time_limit(None);
    engine.take_output();
    assert_eq!((engine.run("bye print 9"), engine.run("print :x")), (Ok(()), Ok(())));
    assert_eq!(engine.take_output(), "1\n");
}
