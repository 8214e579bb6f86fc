mod error;
mod memory;
mod parser;
mod printer;
mod read;
mod scanner;
mod units;
