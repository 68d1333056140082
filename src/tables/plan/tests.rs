use minijinja::context;

use super::sql::Writer;
use super::*;

arguments!(Shared {
    /// a column
    model: Column = "'model'",
    /// a share
    min_share: Share = "0",
});

arguments!(Own {
    /// a table
    source: Source,
    /// another meaning
    model: Column = "'team'",
} with {
    shared: Shared,
});

static EMPTY: Part = Part { template: ("empty.sql", ""), uses: &[], steps: Vec::new };

fn definition(part: &'static Part, signature: Signature) -> Definition {
    let query = Query::new(part, |_: &Own| Ok(context! {}));
    Definition { name: "m", description: "", example: "", formula: "", source: "", meanings: &[], signature, query }
}

#[test]
fn a_group_s_arguments_follow_the_macro_s_own_and_each_stands_once() {
    assert_eq!(
        definition(&EMPTY, Signature::default()).signature_in_sql(),
        "m(source, model := 'team', min_share := 0)"
    );
}

#[test]
fn a_signature_orders_requires_and_leaves_out() {
    let signature = Signature { first: "source min_share", required: &["min_share"], left_out: &["model"] };
    let made = definition(&EMPTY, signature).table_macro();
    assert_eq!(made.signature, "m(source, min_share)");
    assert!(made.query.contains("[('team')::VARCHAR]"), "{}", made.query);
}

#[test]
fn both_groups_get_an_argument_of_one_name() {
    let call = Call(
        [("source", "t"), ("model", "crew"), ("min_share", "0.5")]
            .map(|(name, text)| (name, Some(vec![Some(text)])))
            .into(),
    );
    let Own { source, model, shared } = Own::parse(&call).unwrap();
    assert_eq!([source.0, model.name, shared.model.name], ["t", "crew", "crew"]);
    assert_eq!(shared.min_share.0, 0.5);
}

#[test]
fn two_steps_of_one_name_are_refused() {
    fn step() -> Vec<Step> {
        vec![Step::scalar("same", (), |()| true)]
    }
    static USED: Part = Part { template: ("used.sql", ""), uses: &[], steps: step };
    static CLASHING: Part = Part { template: ("own.sql", ""), uses: &[&USED], steps: step };
    static USING_TWICE: Part = Part { template: ("own.sql", ""), uses: &[&USED, &USED], steps: Vec::new };
    let register = |part| definition(part, Signature::default()).private_functions(Dialect::USUAL).map(drop);
    assert!(register(&CLASHING).unwrap_err().contains("two steps called same"));
    assert_eq!(register(&USING_TWICE), Ok(()));
}

#[test]
fn a_template_quotes_what_it_is_given() {
    let templates = [("t.sql", "{{ text }} {{ text | identifier }} {{ texts }} {{ number }} {{ nothing }}")].into();
    let writer = Writer::new(templates, std::iter::empty(), Dialect::USUAL.call_aggregate);
    let values = context! { text => "it's \"x\"", texts => vec!["a'b"], number => 0.1, nothing => () };
    assert_eq!(writer.write("t.sql", values).unwrap(), r#"'it''s "x"' "it's ""x""" ['a''b']::VARCHAR[] 1e-1 NULL"#);
}

#[test]
fn a_choice_ignores_letter_case_and_is_never_empty() {
    let present = ["Model", "week", "WIS", "crps_raw", NO_COLUMN];
    let scores = Choice::NamedLikeScores(Box::new(Choice::AllBut(Vec::new())), true);
    assert_eq!(scores.without(vec!["wis".into()]).choose(&present).unwrap(), ["crps_raw"]);
    assert_eq!(Choice::IfPresent("problem".into()).choose(&present).unwrap(), [NO_COLUMN]);
    let barred = Choice::listed(&[Column::new("by", "model")], vec!["model".into()]).choose(&present);
    assert!(barred.unwrap_err().to_string().starts_with("by names the column 'model', but must name one of"));
}
