//! The evaluator, split in two.
//!
//! Stage 1 walks the syntax and looks up every function. `memo` gives each function one node, so
//! the boundary is the program's call graph. Stage 2 builds thunks, matches values and makes
//! choices. Its closures outlive the call that made them, so they live for `'boundary`.

super::twice::split_and_unsplit!(
    // The size of the program bounds the nodes, so no lower limit is needed.
    #[staged::staged(memo(limit = 4_000_000_000))]
    pub mod split {
        use staged::Next;

        use super::super::heap::{Cell, Frame, Ref, Value};
        use super::super::machine::{operand, operate, Machine, Pending, Step};
        use super::super::operator::{Operation, Operator};
        use super::super::syntax::{Arm, Constructor, Expr, Head, Program, Var};

        /// Starts a call of the function `name`, which the program must have.
        pub fn evaluate<'p: 'boundary, 'boundary>(
            program: &'p Program,
            name: &'p str,
            arguments: Next<&[Ref]>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            let variables: u32 = program.functions[name].variables;
            let frame = next!({
                let frame = prev!(machine).heap.frame(hold!(variables));
                for (slot, &argument) in (0..).zip(prev!(arguments)) {
                    prev!(machine).heap.set(frame, slot, argument);
                }
                frame
            });
            enter(program, name, frame, machine)
        }

        fn enter<'p: 'boundary, 'boundary>(
            program: &'p Program,
            name: &'p str,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            let body = &program.functions[name].body;
            next!(prev!(machine).call(move |machine| prev!(eval(program, body, frame, next!(machine)))))
        }

        /// Goes towards head normal form until the machine is needed.
        fn eval<'p: 'boundary, 'boundary>(
            program: &'p Program,
            expr: &'p Expr,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            match expr {
                &Expr::Var(Var(slot)) => {
                    next!(Step::Force(prev!(machine).heap.get(prev!(frame), hold!(slot: u32))))
                }
                Expr::Let(bindings, body) => {
                    // A thunk reads the frame only when it runs, so the bindings can see each other.
                    for &(Var(slot), ref bound) in bindings {
                        next!({
                            let thunk =
                                prev!(machine).thunk(move |machine| prev!(eval(program, bound, frame, next!(machine))));
                            prev!(machine).heap.set(prev!(frame), hold!(slot: u32), thunk);
                        });
                    }
                    eval(program, body, frame, machine)
                }
                Expr::Case(scrutinee, arms) => next!({
                    let then = move |machine: &mut Machine<'boundary>, value: Value| {
                        prev!(select(program, arms, next!(value), frame, next!(machine)))
                    };
                    if let Some(value) = prev!(ready(scrutinee, frame, machine)) {
                        return then(prev!(machine), value);
                    }
                    prev!(machine).await_value(then);
                    prev!(eval(program, scrutinee, frame, machine))
                }),
                Expr::Node(head, arguments) => node(program, head, arguments, frame, machine),
            }
        }

        fn node<'p: 'boundary, 'boundary>(
            program: &'p Program,
            head: &'p Head,
            arguments: &'p [Expr],
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            match head {
                &Head::Constructor(constructor) => {
                    let fields = pass(program, arguments, constructor.arity(), frame, machine);
                    next!(Step::Return(Value::Data(hold!(constructor: Constructor), prev!(fields))))
                }
                Head::Call(name) => {
                    let size = program.functions[name].variables;
                    let callee = pass(program, arguments, size, frame, machine);
                    enter(program, name, callee, machine)
                }
                Head::Partial(name, missing) => {
                    let count = arguments.len() as u32;
                    let arity: u32 = count + missing;
                    let variables: u32 = program.functions[name].variables;
                    next!(Step::Return(Value::Partial {
                        procedure: prev!(machine).procedure(hold!(arity), hold!(variables), move |machine, callee| {
                            prev!(enter(program, name, next!(callee), next!(machine)))
                        }),
                        arguments: prev!(pass(program, arguments, count, frame, machine)),
                        given: hold!(count),
                    }))
                }
                &Head::Apply(at) => {
                    let argument = delay(program, &arguments[1], frame, machine);
                    next!(prev!(machine).push(Pending::Apply(prev!(argument), hold!(at: usize))));
                    eval(program, &arguments[0], frame, machine)
                }
                &Head::Operation(operation) => next!({
                    let then = move |machine: &mut Machine<'boundary>, left: Value| {
                        prev!(finish(program, operation, next!(left), &arguments[1], frame, next!(machine)))
                    };
                    if let Some(left) = prev!(ready(&arguments[0], frame, machine)) {
                        return then(prev!(machine), left);
                    }
                    prev!(machine).await_value(then);
                    prev!(eval(program, &arguments[0], frame, machine))
                }),
                Head::Choice => {
                    let other = &arguments[1];
                    next!(prev!(machine).offer(move |machine| prev!(eval(program, other, frame, next!(machine)))));
                    eval(program, &arguments[0], frame, machine)
                }
                Head::Free => next!(Step::Force(prev!(machine).heap.free_variable())),
                Head::Failed => next!(Step::Fail),
                Head::Peval => eval(program, &arguments[0], frame, machine),
            }
        }

        /// Takes the arm that matches `value`. A free variable takes each arm in turn.
        fn select<'p: 'boundary, 'boundary>(
            program: &'p Program,
            arms: &'p [Arm],
            value: Next<Value>,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            let Some((arm, rest)) = arms.split_first() else {
                return next!(Step::Fail);
            };
            // An arm's variables are numbered one after another.
            let first: u32 = arm.fields.first().map_or(0, |field| field.0);
            next!({
                let constructor = hold!(arm.constructor: Constructor);
                let others =
                    move |machine: &mut Machine<'boundary>| prev!(select(program, rest, value, frame, next!(machine)));
                let fields = match prev!(value) {
                    Value::Data(found, fields) if found == constructor => fields,
                    Value::Free(variable) => {
                        prev!(machine).offer(others);
                        prev!(machine).guess(variable, constructor)
                    }
                    _ => return others(prev!(machine)),
                };
                prev!(machine).heap.copy(fields, constructor.arity(), prev!(frame), hold!(first));
                prev!(eval(program, &arm.body, frame, machine))
            })
        }

        /// Finishes an operation whose left operand has its value.
        fn finish<'p: 'boundary, 'boundary>(
            program: &'p Program,
            operation: Operation,
            left: Next<Value>,
            right: &'p Expr,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Step> {
            next!({
                let left = match operand(hold!(operation), prev!(left)) {
                    Ok(number) => number,
                    Err(fault) => return Step::Abort(fault),
                };
                if let Some(right) = prev!(ready(right, frame, machine)) {
                    return operate(hold!(operation), left, right);
                }
                prev!(machine).push(Pending::Operate(hold!(operation), left));
                prev!(eval(program, right, frame, machine))
            })
        }

        /// The value of `expr`, if it can be had without a trip through the machine.
        fn ready(expr: &Expr, frame: Next<Frame>, machine: Next<&Machine<'_>>) -> Next<Option<Value>> {
            match *expr {
                Expr::Var(Var(slot)) => next!({
                    let heap = &prev!(machine).heap;
                    heap.value(heap.get(prev!(frame), hold!(slot: u32)))
                }),
                Expr::Node(Head::Constructor(constant), _) if constant.arity() == 0 => {
                    next!(Some(Value::constant(hold!(constant: Constructor))))
                }
                Expr::Node(Head::Operation(Operation { operator, .. }), ref operands)
                    if operands.iter().all(Expr::is_atom) =>
                {
                    next!({
                        let left = prev!(ready(&operands[0], frame, machine))?.as_int()?;
                        let right = prev!(ready(&operands[1], frame, machine))?.as_int()?;
                        hold!(operator: Operator).apply(left, right).map(Value::constant)
                    })
                }
                _ => next!(None),
            }
        }

        /// A new frame of `size` slots that starts with `arguments`.
        fn pass<'p: 'boundary, 'boundary>(
            program: &'p Program,
            arguments: &'p [Expr],
            size: u32,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Frame> {
            let target = next!(prev!(machine).heap.frame(hold!(size)));
            for (slot, argument) in (0u32..).zip(arguments) {
                let cell = delay(program, argument, frame, machine);
                next!(prev!(machine).heap.set(prev!(target), hold!(slot: u32), prev!(cell)));
            }
            target
        }

        /// The one cell that every use of an argument shares. That sharing is call-time choice.
        fn delay<'p: 'boundary, 'boundary>(
            program: &'p Program,
            expr: &'p Expr,
            frame: Next<Frame>,
            machine: Next<&mut Machine<'boundary>>,
        ) -> Next<Ref> {
            match *expr {
                Expr::Var(Var(slot)) => next!(prev!(machine).heap.get(prev!(frame), hold!(slot: u32))),
                Expr::Node(Head::Constructor(constructor), ref arguments) => {
                    let fields = pass(program, arguments, constructor.arity(), frame, machine);
                    next!({
                        let value = Value::Data(hold!(constructor: Constructor), prev!(fields));
                        prev!(machine).heap.store(Cell::Value(value))
                    })
                }
                _ => next!(prev!(machine).thunk(move |machine| prev!(eval(program, expr, frame, next!(machine))))),
            }
        }
    }
);
