//! Keys as they are pressed, without Enter and without echo.

pub(super) use platform::Keyboard;

#[cfg(unix)]
mod platform {
    use console::Key;
    use nix::{
        sys::termios::{self, LocalFlags, SetArg, SpecialCharacterIndices, Termios},
        unistd,
    };
    use std::{fs::File, io::Read};

    const ESCAPE: u8 = 0x1b;

    /// The terminal is as it was once this is dropped. `console` cannot serve here: it waits for a key, and
    /// a program that ends meanwhile leaves the terminal raw.
    pub struct Keyboard {
        /// Not standard input, which may bring a generator's numbers.
        terminal: File,
        before: Termios,
        /// The start of an arrow key's bytes, which a slow link may deliver in pieces.
        unfinished: Vec<u8>,
    }

    impl Keyboard {
        /// `None` for a job in the background, to which the keys do not belong.
        pub fn open() -> Option<Self> {
            let terminal = File::open("/dev/tty").ok()?;
            if unistd::tcgetpgrp(&terminal).ok()? != unistd::getpgrp() {
                return None;
            }
            let before = termios::tcgetattr(&terminal).ok()?;
            let mut raw = before.clone();
            // Ctrl-Z would leave the shell on our screen, so it and Ctrl-C become keys like any other.
            raw.local_flags.remove(LocalFlags::ICANON | LocalFlags::ECHO | LocalFlags::ISIG);
            raw.control_chars[SpecialCharacterIndices::VMIN as usize] = 0;
            raw.control_chars[SpecialCharacterIndices::VTIME as usize] = 0;
            termios::tcsetattr(&terminal, SetArg::TCSANOW, &raw).ok()?;
            Some(Self { terminal, before, unfinished: Vec::new() })
        }

        /// The keys since the last call. It does not wait.
        pub fn pressed(&mut self) -> Vec<Key> {
            let mut buffer = [0; 256];
            let length = self.terminal.read(&mut buffer).unwrap_or(0);
            let typed = [&std::mem::take(&mut self.unfinished), &buffer[..length]].concat();
            if length == 0 && typed == [ESCAPE] {
                return vec![Key::Escape];
            }
            let mut bytes = &typed[..];
            let mut keys = Vec::new();
            while let Some((key, rest)) = first_key(bytes) {
                keys.push(key);
                bytes = rest;
            }
            self.unfinished = bytes.into();
            keys
        }
    }

    fn first_key(bytes: &[u8]) -> Option<(Key, &[u8])> {
        Some(match bytes {
            [] | [ESCAPE] => return None,
            [ESCAPE, b'[' | b'O', sequence @ ..] => {
                let end = sequence.iter().position(|byte| (b'@'..=b'~').contains(byte))?;
                let key = match sequence[end] {
                    b'A' => Key::ArrowUp,
                    b'B' => Key::ArrowDown,
                    b'C' => Key::ArrowRight,
                    b'D' => Key::ArrowLeft,
                    _ => Key::Unknown,
                };
                (key, &sequence[end + 1..])
            }
            [0x03 | 0x1c, rest @ ..] => (Key::CtrlC, rest),
            [byte, rest @ ..] => (Key::Char(char::from(*byte)), rest),
        })
    }

    impl Drop for Keyboard {
        fn drop(&mut self) {
            // A terminal that has gone needs no restoring.
            let _ = termios::tcsetattr(&self.terminal, SetArg::TCSANOW, &self.before);
        }
    }
}

#[cfg(not(unix))]
mod platform {
    use console::{Key, Term};
    use std::{
        sync::mpsc::{self, Receiver},
        thread,
    };

    /// Windows gives keys as events, in any mode of the console, so a thread can wait for them.
    pub struct Keyboard(Receiver<Key>);

    impl Keyboard {
        pub fn open() -> Option<Self> {
            let (sender, receiver) = mpsc::channel();
            let read = move || while Term::stdout().read_key().is_ok_and(|key| sender.send(key).is_ok()) {};
            thread::Builder::new().spawn(read).ok().map(|_| Self(receiver))
        }

        /// The keys since the last call. It does not wait.
        pub fn pressed(&mut self) -> Vec<Key> {
            self.0.try_iter().collect()
        }
    }
}
