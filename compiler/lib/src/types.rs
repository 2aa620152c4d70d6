//! The table of types: their sizes, when two are the same, and how each syntax spells them.

use crate::Language;
use crate::names::NameStack;
use crate::type_id::TypeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    BuiltIn,
    Pointer(TypeId),
    /// A class: a reference to a record of this type.
    Object(TypeId),
    Array {
        low: i64,
        high: i64,
        element: TypeId,
    },
    /// The index of its members in [`Types::records`].
    Record(usize),
}

#[derive(Debug)]
pub(crate) struct Type<'s> {
    pub(crate) shape: Shape,
    pub(crate) words: usize,
    /// How many arrays and records lie inside one another in it.
    pub(crate) depth: usize,
    pub(crate) name: Option<&'s str>,
}

#[derive(Debug, Default)]
pub(crate) struct Record<'s> {
    pub(crate) members: NameStack<'s>,
    pub(crate) field_words: usize,
    pub(crate) constructor: Option<u32>,
    /// If it is imported: its module, and its number there.
    pub(crate) origin: Option<(&'s str, usize)>,
    pub(crate) is_complete: bool,
    /// A member's declaration has an error, so that a member that is not found may be that one.
    pub(crate) is_damaged: bool,
}

pub(crate) struct Types<'s> {
    types: Vec<Type<'s>>,
    pub(crate) records: Vec<Record<'s>>,
    language: Language,
}

impl<'s> Types<'s> {
    pub(crate) fn new(language: Language) -> Self {
        let mut types = Self { types: Vec::new(), records: Vec::new(), language };
        for _ in 0..TypeId::BUILT_IN {
            types.add(Shape::BuiltIn, 1, 0);
        }
        types
    }

    pub(crate) fn add(&mut self, shape: Shape, words: usize, depth: usize) -> TypeId {
        self.types.push(Type { shape, words, depth, name: None });
        TypeId(self.types.len() as u32 - 1)
    }

    pub(crate) fn pointer_to(&mut self, target: TypeId) -> TypeId {
        self.add(Shape::Pointer(target), 1, 0)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    /// Lets messages call a type by the first name that it was given.
    pub(crate) fn set_name(&mut self, id: TypeId, name: &'s str) {
        if self[id].shape != Shape::BuiltIn {
            self[id].name.get_or_insert(name);
        }
    }

    pub(crate) fn is_pointer(&self, id: TypeId) -> bool {
        id == TypeId::ANY_POINTER || matches!(self[id].shape, Shape::Pointer(_) | Shape::Object(_))
    }

    /// Whether it is an array or a record, which never lie on the operand stack.
    pub(crate) fn is_aggregate(&self, id: TypeId) -> bool {
        matches!(self[id].shape, Shape::Array { .. } | Shape::Record(_))
    }

    /// The index in `records` of the record that `id` is or points at.
    pub(crate) fn record_of(&self, id: TypeId) -> Option<usize> {
        let direct = match self[id].shape {
            Shape::Pointer(target) | Shape::Object(target) => target,
            _ => id,
        };
        if let Shape::Record(record) = self[direct].shape { Some(record) } else { None }
    }

    /// Whether a value of one type can stand for one of the other.
    pub(crate) fn fit(&self, one: TypeId, other: TypeId) -> bool {
        one == other
            || (one == TypeId::ANY_POINTER && self.is_pointer(other))
            || (other == TypeId::ANY_POINTER && self.is_pointer(one))
            || self.are_same(one, other)
    }

    pub(crate) fn are_same(&self, mut one: TypeId, mut other: TypeId) -> bool {
        // Pointer types can run in circles. Two that agree for this long agree for ever.
        for _ in 0..self.types.len() {
            if one == other || one == TypeId::UNKNOWN || other == TypeId::UNKNOWN {
                break;
            }
            (one, other) = match (self[one].shape, self[other].shape) {
                (Shape::Pointer(a), Shape::Pointer(b)) => (a, b),
                (
                    Shape::Array { low, high, element: a },
                    Shape::Array { low: l, high: h, element: b },
                ) if (low, high) == (l, h) => (a, b),
                _ => return false,
            };
        }
        true
    }

    /// The type as a noun in a message: "an integer", "`^node`".
    pub(crate) fn describe(&self, id: TypeId) -> String {
        match id {
            TypeId::INTEGER if self.language == Language::Pl0 => "an integer".into(),
            TypeId::BOOLEAN if self.language == Language::Pl0 => "a condition".into(),
            TypeId::NOTHING => "a call that gives no value".into(),
            TypeId::ANY_POINTER => "a pointer".into(),
            _ if self[id].name.is_some()
                && matches!(self[id].shape, Shape::Array { .. } | Shape::Pointer(_)) =>
            {
                format!("`{}` (`{}`)", self.spell(id), self.spell_shape(id))
            }
            _ => format!("`{}`", self.spell(id)),
        }
    }

    /// The type as the source would write it.
    pub(crate) fn spell(&self, id: TypeId) -> String {
        self[id].name.map_or_else(|| self.spell_shape(id), str::to_owned)
    }

    /// The same, though not by its own name.
    pub(crate) fn spell_shape(&self, id: TypeId) -> String {
        /// A type can nest far deeper than anyone would read.
        const LEVELS: usize = 8;
        let is_pl0 = self.language == Language::Pl0;
        let (mut prefix, mut suffix, mut inner) = (String::new(), String::new(), id);
        let mut dimensions = 0;
        for level in 0..LEVELS {
            let core = match self[inner].shape {
                _ if level > 0 && self[inner].name.is_some() => {
                    self[inner].name.unwrap_or_default()
                }
                Shape::Pointer(target) => {
                    if is_pl0 {
                        prefix.push('^')
                    } else {
                        suffix.insert(0, '*')
                    }
                    inner = target;
                    dimensions = 0;
                    continue;
                }
                Shape::Array { low, high, element } => {
                    if !is_pl0 {
                        let dimension = format!("[{}]", high + 1);
                        suffix.insert_str(dimensions, &dimension);
                        dimensions += dimension.len();
                    } else if low == 0 {
                        prefix += &format!("array[{}] of ", high + 1);
                    } else {
                        prefix += &format!("array[{low}..{high}] of ");
                    }
                    inner = element;
                    continue;
                }
                Shape::Object(_) => "class",
                Shape::Record(_) => ["struct", "record"][usize::from(is_pl0)],
                Shape::BuiltIn if inner == TypeId::INTEGER => {
                    ["int", "integer"][usize::from(is_pl0)]
                }
                Shape::BuiltIn if inner == TypeId::CHAR => "char",
                Shape::BuiltIn if inner == TypeId::BOOLEAN => "boolean",
                Shape::BuiltIn if inner == TypeId::NOTHING => "void",
                Shape::BuiltIn => "?",
            };
            return format!("{prefix}{core}{suffix}");
        }
        format!("{prefix}…{suffix}")
    }
}

impl<'s> std::ops::Index<TypeId> for Types<'s> {
    type Output = Type<'s>;

    fn index(&self, id: TypeId) -> &Type<'s> {
        &self.types[id.index()]
    }
}

impl<'s> std::ops::IndexMut<TypeId> for Types<'s> {
    fn index_mut(&mut self, id: TypeId) -> &mut Type<'s> {
        &mut self.types[id.index()]
    }
}
