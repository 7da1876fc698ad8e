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
        output::print(&script)?;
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
