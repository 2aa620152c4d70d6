//! The examined command. It is split into words once and run without a shell, so whatever a
//! placeholder stands for stays within its word.

use std::path::{self, Path};

use pl0_format::escape;
use pl0_tools::examiner::Role;

pub struct CommandLine(Vec<String>);

impl CommandLine {
    /// Fails with what to change.
    pub fn parse(text: &str, role: Role) -> Result<Self, String> {
        // On Windows a backslash is part of a path, and escapes nothing.
        let text = if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() };
        let mut words =
            shell_words::split(&text).map_err(|_| "a quote in the command is never closed")?;
        let needed = if role == Role::Machine { "{code}" } else { "{source}" };
        let is_for_shell = |word: &&String| {
            ["<", ">", ">>", "2>", "2>&1", "|", "&&", "||", ";"].contains(&word.as_str())
        };
        if let Some(sign) = words.iter().find(is_for_shell) {
            return Err(format!(
                "the command runs without a shell, so `{sign}` means nothing: write `sh -c \"…\"`"
            ));
        } else if !words.iter().any(|word| word.contains(needed) || word.contains("{name}")) {
            return Err(format!(
                "the command `{}` must say where the file goes, with `{needed}`",
                escape(&text)
            ));
        }
        for index in 0..words.len() {
            let is_class_path =
                index > 0 && matches!(words[index - 1].as_str(), "-cp" | "-classpath");
            if is_path(&words[index], index == 0, is_class_path) {
                let absolute = path::absolute(&words[index]).map_err(|error| error.to_string())?;
                words[index] =
                    absolute.to_str().ok_or("the path of this folder is not Unicode")?.to_owned();
            }
        }
        Ok(Self(words))
    }

    pub fn program(&self) -> &str {
        &self.0[0]
    }

    pub fn names_code(&self) -> bool {
        self.0.iter().any(|word| word.contains("{code}"))
    }

    /// Its words for the files `name.pl0` and `name.cl0`.
    pub fn words(&self, name: &Path) -> Vec<String> {
        let name = name.to_string_lossy();
        let fill = |word: &String| {
            word.replace("{source}", "{name}.pl0")
                .replace("{code}", "{name}.cl0")
                .replace("{name}", &name)
        };
        self.0.iter().map(fill).collect()
    }
}

/// Each run has a folder of its own, so a word that names something in this one must be made
/// absolute. The `run` of `cargo run` is no path even if there is such a folder, and a code file is
/// the run's own.
fn is_path(word: &str, is_program: bool, is_class_path: bool) -> bool {
    let path = Path::new(word);
    let is_installed = || {
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join(word).is_file())
    };
    match word.contains(['/', '\\']) {
        _ if word.ends_with(".cl0") || !path.exists() => false,
        true => true,
        false if is_program => path.is_file() && !is_installed(),
        false => path.is_file() || is_class_path || word.contains('.'),
    }
}
