//! Parse a template once, with its mistakes reported then, and render it many times.

mod text;

use text::{render, TemplateError};

const FIELDS: [&str; 3] = ["order", "items", "city"];

fn main() -> Result<(), TemplateError> {
    let notice = render::stage1("Order {{order}}: {{items}} on the way to {{city}}.\n", &FIELDS)?;
    let mut out = String::new();
    for order in [["1041", "two lamps", "Lisbon"], ["1042", "a desk", "Osaka"]] {
        notice.stage2(&order, &mut out);
    }
    print!("{out}");

    for faulty in ["Order {{order", "Off to {{town}}"] {
        if let Err(mistake) = render::stage1(faulty, &FIELDS) {
            println!("{faulty:?} is refused before any order exists: {mistake}");
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_replaced_and_other_text_is_kept() {
        let values = ["1", "{{city}}", "Köln"];
        for (template, expected) in [
            ("", ""),
            ("{ no fields }}", "{ no fields }}"),
            ("{{city}}{{ order }}, {{city}}: {{items}}!", "Köln1, Köln: {{city}}!"),
        ] {
            let (mut split, mut unsplit) = (String::new(), String::new());
            render::stage1(template, &FIELDS).unwrap().stage2(&values, &mut split);
            render(template, &FIELDS, &values, &mut unsplit).unwrap();
            assert_eq!([split, unsplit], [expected; 2]);
        }
    }

    #[test]
    fn mistakes_fail_at_stage_1() {
        let mistake = |template| render::stage1(template, &FIELDS).unwrap_err();
        assert_eq!(mistake("{{city}} {{x"), TemplateError::Unclosed { offset: 9 });
        assert_eq!(mistake("{{town}}"), TemplateError::UnknownField("town".into()));
    }
}
