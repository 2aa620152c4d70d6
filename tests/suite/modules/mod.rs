//! Programs of several files. `tests/programs/modules` has the language's side of that.

mod bad_input;
mod rebuilding;
mod sample;
mod tools;

use crate::support::Folder;

const STACK: &str = "module Stack;
export push, pop, depth;
var items[9], depth;
procedure push(x);
  begin items[depth] := x; depth := depth + 1 end;
function pop;
  begin depth := depth - 1; pop := items[depth] end;
depth := 0.";
const SUMS: &str = "module Sums; import Stack; export add;
procedure add; Stack.push(Stack.pop + Stack.pop); .";
const MAIN: &str = "import Stack, Sums;
begin Stack.push(40); Stack.push(2);
  Sums.add; !Stack.pop end.";

/// A program of three files, which prints 42.
fn project() -> Folder {
    let folder = Folder::with("main.pl0", MAIN);
    folder.write("Stack.pl0", STACK);
    folder.write("Sums.pl0", SUMS);
    folder
}
