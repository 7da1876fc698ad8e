//! `wahook completions`

use std::any::TypeId;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;
use wahook::Definition;

use crate::status::{Outcome, Status};
use crate::{known, output};

const EXAMPLES: &str = "\
Examples:
  source <(wahook completions bash)
  wahook completions zsh > ~/.zfunc/_wahook
  wahook completions fish > ~/.config/fish/completions/wahook.fish
  wahook completions powershell | Out-String | Invoke-Expression
  eval (wahook completions elvish | slurp)";

/// Print a script that makes a shell complete this command's arguments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Completions {
    /// The shell that will read the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub fn run(self, command: Command, program: &str) -> Outcome {
        let mut command = command.mut_subcommands(|subcommand| subcommand.mut_args(with_provider_names));
        // The generator panics if a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, program, &mut script);
        output::print(completed(self.shell, &String::from_utf8_lossy(&script), program).as_bytes())?;
        Ok(Status::Fine)
    }
}

/// The real parser has no such list, since it takes other spellings too.
fn with_provider_names(argument: Arg) -> Arg {
    if argument.get_value_parser().type_id() != TypeId::of::<&'static Definition>() {
        return argument;
    }
    argument.value_parser(PossibleValuesParser::new(known::providers().iter().map(|provider| provider.name())))
}

/// Adds the providers' names where the generator leaves values out: everywhere for PowerShell and elvish, and outside
/// options for fish. A name holds only letters, digits and hyphens, so it needs no quotes.
fn completed(shell: Shell, script: &str, program: &str) -> String {
    const SUBCOMMANDS: &str = "providers schema";
    const POWERSHELL_FILTER: &str = "    $completions.Where{";
    let names = Vec::from_iter(known::providers().iter().map(|provider| provider.name())).join(" ");
    match shell {
        Shell::Fish => {
            format!("{script}complete -c {program} -n '__fish_seen_subcommand_from {SUBCOMMANDS}' -f -a '{names}'\n")
        }
        Shell::Elvish => format!(
            "{script}{{
    var others = $edit:completion:arg-completer[{program}]
    set edit:completion:arg-completer[{program}] = {{|@words|
        if (has-value [-p --provider {SUBCOMMANDS}] $words[-2]) {{ put {names} }}
        $others $@words
    }}
}}
"
        ),
        Shell::PowerShell => script.replace(
            POWERSHELL_FILTER,
            &format!(
                "    $previous = $commandElements.Where{{ $_.Extent.EndOffset -lt $cursorPosition }}[-1].Extent.Text
    if ($previous -cin (-split '-p --provider {SUBCOMMANDS}') -and $wordToComplete -notlike '-*') {{
        $completions = (-split '{names}').ForEach{{ [CompletionResult]::new($_) }}
    }}

{POWERSHELL_FILTER}"
            ),
        ),
        _ => script.to_owned(),
    }
}
