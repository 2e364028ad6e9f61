-- The eleven benchmarks of Table 1 in "A Partial Evaluator for Curry", and what they need.

data Nat = Z | S Nat
data Tree a = Leaf a | Fork (Tree a) (Tree a)
data Letter = A | B

allOnes xs = PEVAL (ones (length xs))
doubleApp xs ys zs = PEVAL ((xs ++ ys) ++ zs)
doubleFlip t = PEVAL (flip (flip t))
lengthApp xs ys = PEVAL (length (xs ++ ys))
kmp s = PEVAL (match [A, A, A, B] s)
sum xs = PEVAL (foldr (+) 0 xs)
sumSquares xs = PEVAL (foldr (+) 0 (map square xs))
concat xs = PEVAL (foldr (++) [] xs)
twiceSquare xs = PEVAL (map (twice square) xs)
choose ys = PEVAL (foldr (?) failed ys)
headPerm ys = PEVAL (head (perm ys))

main = allOnes [7, 8, 9]
  ? doubleApp [1] [2, 3] [4]
  ? doubleFlip (Fork (Leaf 1) (Leaf 2))
  ? lengthApp [1] [2]
  ? kmp [A, B, A, A, A, A, B]
  ? sum [10, 20, 30]
  ? sumSquares [1, 2, 3]
  ? concat [[5], [], [6, 7]]
  ? twiceSquare [2, 3]
  ? choose [1, 2]
  ? headPerm [3, 4, 5]

length xs = case xs of { [] -> Z; _ : ys -> S (length ys) }
ones n = case n of { Z -> []; S m -> 1 : ones m }
(++) xs ys = case xs of { [] -> ys; z : zs -> z : zs ++ ys }
flip t = case t of { Leaf x -> Leaf x; Fork l r -> Fork (flip r) (flip l) }

-- After a mismatch, the matcher starts again one letter further on.
match pattern text = scan pattern text pattern text
scan wanted rest pattern start = case wanted of {
  [] -> True;
  p : ps -> case rest of {
    [] -> False;
    s : ss -> if same p s then scan ps ss pattern start else retry pattern start } }
retry pattern start = case start of { [] -> False; _ : ss -> scan pattern ss pattern ss }
same x y = case x of {
  A -> case y of { A -> True; B -> False };
  B -> case y of { A -> False; B -> True } }

foldr f z xs = case xs of { [] -> z; y : ys -> f y (foldr f z ys) }
map f xs = case xs of { [] -> []; y : ys -> f y : map f ys }
square x = x * x
twice f x = f (f x)

head xs = case xs of { y : _ -> y }
perm xs = case xs of { [] -> []; y : ys -> insert y (perm ys) }
insert x ys = x : ys ? case ys of { z : zs -> z : insert x zs }
