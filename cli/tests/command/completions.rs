//! `wahook completions`

use crate::support::wahook;

#[test]
fn every_shell_s_script_has_the_subcommands_and_the_providers() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        let run = wahook(&["completions", shell], "");
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{shell}");
        for word in ["normalize", "generate", "match-keys", "pilot-status", "360dialog"] {
            assert!(run.stdout.contains(word), "{shell} lacks {word}");
        }
    }
    let run = wahook(&["completions", "tcsh"], "");
    assert!(run.status == 2 && run.stderr.contains("bash, elvish, fish, powershell, zsh"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn bash_completes_a_provider_s_name() {
    let script = wahook(&["completions", "bash"], "").stdout;
    let call = r#"COMP_WORDS=(wahook listen --provider yc) COMP_CWORD=3; _wahook wahook yc --provider; echo "${COMPREPLY[@]}""#;
    let mut bash = std::process::Command::new("bash");
    let output = bash.args(["-c", &format!("{script}\n{call}")]).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), "ycloud\n", "{output:?}");
}
