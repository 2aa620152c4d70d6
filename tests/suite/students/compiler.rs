//! A compiler as a student writes it, with a switch for each mistake. It shares nothing with pl0c,
//! and its right code differs too: it names each variable with its procedure, and pools no constant.

use std::time::Duration;

use pl0_tools::examiner::{Ending, Reply, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    Nothing,
    SumsGroupRight,
    ProductsGroupRight,
    SignTakesTheSum,
    LessEqualIsLess,
    OddIsDropped,
    OuterNamesWin,
    NamesStay,
    NamesAreCut,
    KeywordsByPrefix,
    LocalsAreMains,
    LevelForNumber,
    NearestFrameOnly,
    CountsVariables,
    ReservesNothing,
    OneFreeDisplacement,
    JumpFromItsStart,
    OneOpenJump,
    LoopIntoItsBody,
    JumpsInOneByte,
    ConstantsInTwoBytes,
    BigEndianConstants,
    SmallConstantTable,
    ConstantsDoNotHide,
    InputTakesTheValue,
    DuplicatesPass,
    ConstantsAreAssigned,
    ThenIsOptional,
    HangsWithoutEnd,
    HangsInInnerProcedures,
    CrashesOnUndeclared,
    /// Two that have nothing to do with each other.
    SumsAndComparisons,
}

use Mistake::*;

impl Subject for Mistake {
    fn run(&self, file: &[u8], _: &str, _: Option<Duration>) -> Reply {
        let tokens = tokens(str::from_utf8(file).unwrap(), *self == KeywordsByPrefix);
        let mut compiler = Compiler { tokens, procedures: 1, ..Compiler::new(*self) };
        let mut reply = Reply::default();
        match compiler.block(0).and_then(|()| compiler.expect(".")) {
            Ok(()) => reply.code = Some(compiler.finish()),
            Err(ending) => reply.ending = ending,
        }
        reply
    }
}

/// In reverse order.
fn tokens(mut rest: &str, splits_keywords: bool) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = rest.trim_start().chars().next() {
        rest = rest.trim_start();
        let length = match first {
            'i' if splits_keywords && rest.starts_with("if") => 2,
            '0'..='9' => rest.find(|own: char| !own.is_ascii_digit()).unwrap(),
            'a'..='z' => rest.find(|own: char| !own.is_alphanumeric()).unwrap(),
            _ => 1 + usize::from([":=", "<=", ">="].iter().any(|sign| rest.starts_with(sign))),
        };
        tokens.insert(0, &rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

#[derive(Clone, Copy)]
enum Meaning {
    Constant(i16),
    Variable { displacement: i16, procedure: i16 },
    Procedure(i16),
}

type Parsed<T = ()> = Result<T, Ending>;
const REFUSAL: Ending = Ending::Status(255);

struct Compiler<'s> {
    mistake: Mistake,
    tokens: Vec<&'s str>,
    names: Vec<(&'s str, Meaning)>,
    /// The numbers of the open procedures.
    open: Vec<i16>,
    procedures: i16,
    constants: Vec<i32>,
    code: Vec<u8>,
    last_jump: usize,
}

impl<'s> Compiler<'s> {
    fn new(mistake: Mistake) -> Self {
        let (tokens, names, open, constants, code) = Default::default();
        Self { mistake, tokens, names, open, procedures: 0, constants, code, last_jump: 0 }
    }

    fn has(&self, mistake: Mistake) -> bool {
        self.mistake == mistake
            || (self.mistake == SumsAndComparisons
                && matches!(mistake, SumsGroupRight | LessEqualIsLess))
    }

    fn finish(&self) -> Vec<u8> {
        let bytes = |&constant: &i32| match self.mistake {
            BigEndianConstants => constant.to_be_bytes(),
            ConstantsInTwoBytes => i32::from(constant as i16).to_le_bytes(),
            _ => constant.to_le_bytes(),
        };
        let constants = self.constants.iter().flat_map(bytes);
        [self.procedures as u8, 0, 0, 0]
            .into_iter()
            .chain(self.code.iter().copied())
            .chain(constants)
            .collect()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) -> Parsed {
        self.eat(token).then_some(()).ok_or(REFUSAL)
    }

    fn name(&mut self) -> Parsed<&'s str> {
        let is_keyword = |word: &str| {
            "const var procedure call begin end if then while do odd"
                .split(' ')
                .any(|own| own == word)
        };
        let name = self
            .tokens
            .pop()
            .filter(|word| word.starts_with(char::is_alphabetic) && !is_keyword(word))
            .ok_or(REFUSAL)?;
        Ok(if self.has(NamesAreCut) { &name[..name.len().min(8)] } else { name })
    }

    fn number(&mut self) -> Parsed<i16> {
        self.constants
            .push(self.tokens.pop().and_then(|digits| digits.parse().ok()).ok_or(REFUSAL)?);
        if self.has(SmallConstantTable) && self.constants.len() > 256 {
            return Err(Ending::Crash("SIGSEGV".into()));
        }
        Ok(self.constants.len() as i16 - 1)
    }

    fn declare(&mut self, scope: usize, name: &'s str, meaning: Meaning) -> Parsed {
        if self.names[scope..].iter().any(|(own, _)| *own == name)
            && !self.has(DuplicatesPass)
            && !self.has(NamesStay)
        {
            return Err(REFUSAL);
        }
        let is_known = self.names.iter().any(|(own, _)| *own == name);
        if !(self.has(ConstantsDoNotHide) && is_known && matches!(meaning, Meaning::Constant(_))) {
            self.names.push((name, meaning));
        }
        Ok(())
    }

    fn look_up(&mut self) -> Parsed<Meaning> {
        let name = self.name()?;
        let mut namesakes = self.names.iter().filter(|(own, _)| *own == name);
        let found = if self.has(OuterNamesWin) { namesakes.next() } else { namesakes.next_back() };
        let missing =
            if self.has(CrashesOnUndeclared) { Ending::Crash("SIGSEGV".into()) } else { REFUSAL };
        found.map(|&(_, meaning)| meaning).ok_or(missing)
    }

    fn emit(&mut self, opcode: u8, operands: &[i16]) {
        self.code.push(opcode);
        self.code.extend(operands.iter().flat_map(|operand| operand.to_le_bytes()));
    }

    fn patch(&mut self, at: usize, value: usize) {
        self.code[at..at + 2].copy_from_slice(&(value as i16).to_le_bytes());
    }

    fn block(&mut self, number: i16) -> Parsed {
        let (scope, mut bytes) = (self.names.len(), 0);
        self.open.push(number);
        if self.has(HangsInInnerProcedures) && self.open.len() > 2 {
            return Err(Ending::TimeOut);
        }
        for keyword in ["const", "var"] {
            let mut has_more = self.eat(keyword);
            while has_more {
                let name = self.name()?;
                let meaning = if keyword == "const" {
                    self.expect("=")?;
                    Meaning::Constant(self.number()?)
                } else {
                    bytes += 4;
                    let displacement =
                        if self.has(CountsVariables) { bytes / 4 - 1 } else { bytes - 4 };
                    Meaning::Variable {
                        displacement: if self.has(OneFreeDisplacement) {
                            displacement.min(8)
                        } else {
                            displacement
                        },
                        procedure: number,
                    }
                };
                self.declare(scope, name, meaning)?;
                has_more = self.eat(",") || self.expect(";").map(|()| false)?;
            }
        }
        while self.eat("procedure") {
            let (name, inner) = (self.name()?, self.procedures);
            self.procedures += 1;
            self.declare(scope, name, Meaning::Procedure(inner))?;
            self.expect(";")?;
            self.block(inner)?;
            self.expect(";")?;
        }
        let start = self.code.len();
        self.emit(0x1A, &[0, number, if self.has(ReservesNothing) { 0 } else { bytes }]);
        self.statement()?;
        self.emit(0x17, &[]);
        self.patch(start + 1, self.code.len() - start);
        self.names.truncate(if self.has(NamesStay) { usize::MAX } else { scope });
        self.open.pop();
        Ok(())
    }

    /// `opcode` is the form that names a procedure.
    fn variable(&mut self, opcode: u8, meaning: Meaning) -> Parsed {
        let (displacement, procedure) = match meaning {
            Meaning::Variable { displacement, procedure } => (displacement, procedure),
            Meaning::Constant(_) if self.has(ConstantsAreAssigned) => (0, 0),
            _ => return Err(REFUSAL),
        };
        let level = self.open.iter().position(|&open| open == procedure).unwrap_or(0);
        let owner = match self.mistake {
            LocalsAreMains => 0,
            LevelForNumber => level as i16,
            NearestFrameOnly if level > 0 => self.open[level.max(self.open.len() - 2)],
            _ => procedure,
        };
        self.emit(opcode, &[displacement, owner]);
        Ok(())
    }

    fn statement(&mut self) -> Parsed {
        let top = self.code.len();
        if self.eat("call") {
            let Meaning::Procedure(number) = self.look_up()? else { return Err(REFUSAL) };
            self.emit(0x16, &[number]);
        } else if self.eat("begin") {
            self.statement()?;
            while self.eat(";") {
                self.statement()?;
            }
            self.expect("end").map_err(|refusal| {
                if self.has(HangsWithoutEnd) { Ending::TimeOut } else { refusal }
            })?;
        } else if self.eat("if") {
            self.guarded("then", None)?;
        } else if self.eat("while") {
            self.guarded("do", Some(top))?;
        } else if self.eat("?") {
            let meaning = self.look_up()?;
            self.variable(if self.has(InputTakesTheValue) { 0x02 } else { 0x05 }, meaning)?;
            self.emit(0x09, &[]);
        } else if self.eat("!") {
            self.expression()?;
            self.emit(0x08, &[]);
        } else {
            let meaning = self.look_up()?;
            self.variable(0x05, meaning)?;
            self.expect(":=")?;
            self.expression()?;
            self.emit(0x07, &[]);
        }
        Ok(())
    }

    /// An `if`, or a loop from `top` on.
    fn guarded(&mut self, keyword: &str, top: Option<usize>) -> Parsed {
        self.condition()?;
        self.expect(keyword).or_else(|refusal| {
            if self.has(ThenIsOptional) && top.is_none() { Ok(()) } else { Err(refusal) }
        })?;
        self.emit(0x19, &[0]);
        let mut body = self.code.len();
        self.last_jump = body;
        self.statement()?;
        if let Some(top) = top {
            let target = if self.has(LoopIntoItsBody) { body } else { top };
            self.emit(0x18, &[target as i16 - self.code.len() as i16 - 3]);
        }
        body = if self.has(OneOpenJump) { self.last_jump } else { body };
        let distance = self.code.len() - body + if self.has(JumpFromItsStart) { 3 } else { 0 };
        self.patch(body - 2, if self.has(JumpsInOneByte) { distance % 256 } else { distance });
        Ok(())
    }

    fn condition(&mut self) -> Parsed {
        let is_odd = self.eat("odd");
        self.expression()?;
        if is_odd {
            self.code.extend((!self.has(OddIsDropped)).then_some(0x0B));
            return Ok(());
        }
        let index = ["=", "#", "<", ">", "<=", ">="]
            .into_iter()
            .position(|sign| self.eat(sign))
            .ok_or(REFUSAL)?;
        self.expression()?;
        self.emit(
            0x10 + if self.has(LessEqualIsLess) && index == 4 { 2 } else { index as u8 },
            &[],
        );
        Ok(())
    }

    fn expression(&mut self) -> Parsed {
        let is_negative = self.eat("-");
        self.term()?;
        self.code.extend((is_negative && !self.has(SignTakesTheSum)).then_some(0x0A));
        self.rest(
            ["+", "-"],
            0x0C,
            if self.has(SumsGroupRight) { Self::expression } else { Self::term },
        )?;
        self.code.extend((is_negative && self.has(SignTakesTheSum)).then_some(0x0A));
        Ok(())
    }

    fn term(&mut self) -> Parsed {
        self.factor()?;
        self.rest(
            ["*", "/"],
            0x0E,
            if self.has(ProductsGroupRight) { Self::term } else { Self::factor },
        )
    }

    /// { operator operand }
    fn rest(
        &mut self,
        operators: [&str; 2],
        first_opcode: u8,
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed {
        while let Some(index) = operators.into_iter().position(|sign| self.eat(sign)) {
            operand(self)?;
            self.emit(first_opcode + index as u8, &[]);
        }
        Ok(())
    }

    fn factor(&mut self) -> Parsed {
        if self.eat("(") {
            return self.expression().and_then(|()| self.expect(")"));
        }
        let is_name = self.tokens.last().is_some_and(|next| next.starts_with(char::is_alphabetic));
        match if is_name { self.look_up()? } else { Meaning::Constant(self.number()?) } {
            Meaning::Constant(index) => self.emit(0x06, &[index]),
            meaning => self.variable(0x02, meaning)?,
        }
        Ok(())
    }
}
