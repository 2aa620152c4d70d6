//! The machines and their variants, with the names that users know them by.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    MiniJvm,
    Cma,
    Z,
    PCode,
}

impl Machine {
    pub const ALL: [Self; 4] = [Self::MiniJvm, Self::Cma, Self::Z, Self::PCode];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|machine| machine.name().eq_ignore_ascii_case(name))
    }

    /// Its name after `--machine`.
    pub fn name(self) -> &'static str {
        ["minijvm", "cma", "z", "pcode"][self as usize]
    }

    /// Its name in a sentence.
    pub fn title(self) -> &'static str {
        ["the MiniJVM", "the CMa", "the Z machine", "the P-code machine"][self as usize]
    }

    /// The ending of its files.
    pub fn ending(self) -> &'static str {
        ["jvm", "cma", "z", "pcode"][self as usize]
    }

    /// Its variants. The first is the one that is written by default.
    pub fn variants(self) -> &'static [Variant] {
        use Variant::*;
        match self {
            Self::MiniJvm => &[Lecture, Pingu],
            Self::Cma | Self::Z => &[Lecture],
            Self::PCode => &[Wirth84, Wirth76, Tsinghua, RedWrt, RedWrt7, Pilsen],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// The machine as its slides have it.
    Lecture,
    Pingu,
    Wirth76,
    Wirth84,
    Tsinghua,
    RedWrt,
    RedWrt7,
    Pilsen,
}

impl Variant {
    pub const ALL: [Self; 8] = {
        use Variant::*;
        [Lecture, Pingu, Wirth76, Wirth84, Tsinghua, RedWrt, RedWrt7, Pilsen]
    };

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|variant| variant.name().eq_ignore_ascii_case(name))
    }

    /// Its name after `--variant`.
    pub fn name(self) -> &'static str {
        ["lecture", "pingu", "wirth76", "wirth84", "tsinghua", "red-wrt", "red-wrt-7", "pilsen"]
            [self as usize]
    }
}
