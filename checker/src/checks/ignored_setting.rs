//! `ignored-setting`: a setting of a DELPH-IN grammar that has no effect.

use crate::diagnostic::{Check, Diagnostic, Severity, nearest};
use crate::source::{SettingUse, Settings, Sources, TdlSources};

pub(crate) const CHECK: Check = Check {
    code: "ignored-setting",
    severity: Severity::Warning,
    what: "A setting of a DELPH-IN grammar has no effect in Vorfeld.",
    why: "It is a warning if ACE would give other readings because of the setting. It is only a note if the setting is \
          unknown, or names a missing file that no reading depends on.",
    bad: r#"
parsing-roots := root.
cleanup-rules := "cleanup.mtr".
:begin :instance. root := *top*. :end :instance.
"#,
    good: r#"
parsing-roots := root.
:begin :instance. root := *top*. :end :instance.
"#,
};

pub(super) fn check(sources: &Sources, tdl: &TdlSources) -> Vec<Diagnostic> {
    let note = |place, message: String| Diagnostic {
        severity: Severity::Info,
        ..Diagnostic::new(&CHECK, place, message)
    };
    let settings = tdl.settings.0.iter().filter_map(|setting| {
        let key = &setting.key.text;
        match setting.usage() {
            SettingUse::Used | SettingUse::Needless => None,
            SettingUse::Unsupported => {
                let diagnostic =
                    Diagnostic::new(&CHECK, setting.place(), format!("the setting `{key}` is not supported"));
                Some(diagnostic.note("It is ignored, so the readings may differ from those that ACE gives."))
            }
            SettingUse::Unknown => {
                let help =
                    nearest(key, Settings::known_keys()).map(|meant| format!("did you mean `{meant}`?"));
                Some(Diagnostic {
                    help,
                    ..note(setting.place(), format!("the setting `{key}` is unknown, and is ignored"))
                })
            }
        }
    });
    let files = tdl.missing_hints.iter().map(|&place| {
        note(place, format!("there is no file {}; no reading depends on it", sources.text(place)))
    });
    settings.chain(files).collect()
}
