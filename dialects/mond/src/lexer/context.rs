//! Marks the tokens whose role depends on more than the one token that the parser looks ahead.

use crate::token::{Spanned, Token, is_operator_character, operator_name};

const GUARD_WORD: &str = "when";

/// An open bracket.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Plain,
    LambdaParameters,
    /// The braces after `e switch`, and the part of an arm that is being read.
    Arms(Part),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Start,
    /// Here and in a guard, the next arrow is the arm's own, and no lambda's.
    Test,
    Guard,
    Value,
}

pub fn apply(text: &str, tokens: Vec<Spanned>) -> Vec<Spanned> {
    let mut tokens = join_operator_values(text, tokens);
    let mut open = Vec::new();
    // Where the body of the latest lambda starts.
    let mut lambda_body = None;
    for at in 0..tokens.len() {
        let previous = at.checked_sub(1).map(|before| &tokens[before].1);
        let (token, ahead) = (&tokens[at].1, &tokens[at + 1..]);
        let next = ahead.first().map(|(_, token, _)| token);
        let part = advance_arm(open.last_mut(), token);
        let may_be_lambda = matches!(part, None | Some(Part::Value));

        let marked = match token {
            Token::Yield if next.is_some_and(ends_yield) => Some(Token::BareYield),
            Token::OpenBrace if lambda_body == Some(at) => Some(Token::LambdaBrace),
            Token::OpenBrace if part == Some(Part::Start) => Some(Token::PatternBrace),
            Token::OpenBracket if part == Some(Part::Start) => Some(Token::PatternBracket),
            Token::OpenParen
                if may_be_lambda
                    && !previous.is_some_and(heads_function)
                    && are_parameters(ahead) =>
            {
                Some(Token::LambdaParen)
            }
            Token::Name(_) if matches!(previous, Some(Token::Dot | Token::Var)) => None,
            Token::Name(name) if part == Some(Part::Test) && &**name == GUARD_WORD => {
                Some(Token::When)
            }
            Token::Name(name) if may_be_lambda && next == Some(&Token::Arrow) => {
                lambda_body = Some(at + 2);
                Some(Token::LambdaName(name.clone()))
            }
            _ => None,
        };
        match token {
            Token::OpenBrace if previous == Some(&Token::Switch) => {
                open.push(Open::Arms(Part::Start))
            }
            Token::OpenParen if marked.is_some() => open.push(Open::LambdaParameters),
            Token::OpenParen | Token::OpenBracket | Token::OpenBrace => open.push(Open::Plain),
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => {
                let closed = open.pop();
                if closed == Some(Open::LambdaParameters) {
                    lambda_body = Some(at + 2);
                }
            }
            _ => {}
        }
        if let Some(marked) = marked {
            tokens[at].1 = marked;
        }
    }
    tokens
}

/// Gives the part of an arm that the token is in, if it is directly in one.
fn advance_arm(innermost: Option<&mut Open>, token: &Token) -> Option<Part> {
    let Some(Open::Arms(part)) = innermost else { return None };
    let next = match (*part, token) {
        (Part::Value, Token::Comma) => Part::Start,
        (Part::Value, _) | (_, Token::Arrow) => Part::Value,
        (Part::Test, Token::Name(name)) if &**name == GUARD_WORD => Part::Guard,
        (Part::Guard, _) => Part::Guard,
        _ => Part::Test,
    };
    Some(std::mem::replace(part, next))
}

fn ends_yield(next: &Token) -> bool {
    use Token::*;
    matches!(next, Semicolon | Comma | Dot | CloseParen | CloseBracket | CloseBrace | Pipeline)
}

fn heads_function(previous: &Token) -> bool {
    matches!(previous, Token::Fun | Token::Seq | Token::Name(_) | Token::OperatorValue(_))
}

fn are_parameters(ahead: &[Spanned]) -> bool {
    let tokens = ahead.iter().map(|(_, token, _)| token);
    let after =
        tokens.skip_while(|token| matches!(token, Token::Name(_) | Token::Comma | Token::Ellipsis));
    after.take(2).eq(&[Token::CloseParen, Token::Arrow])
}

/// Makes one token of an operator in parentheses.
fn join_operator_values(text: &str, tokens: Vec<Spanned>) -> Vec<Spanned> {
    let mut joined: Vec<Spanned> = Vec::with_capacity(tokens.len());
    for token in tokens {
        joined.push(token);
        if let [.., (start, Token::OpenParen, _), (from, _, to), (_, Token::CloseParen, end)] =
            joined[..]
            && text[from..to].chars().all(is_operator_character)
        {
            joined.truncate(joined.len() - 3);
            joined.push((start, Token::OperatorValue(operator_name(&text[from..to])), end));
        }
    }
    joined
}
