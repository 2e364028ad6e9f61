-- Call-time choice: all the uses of a variable see one choice.

coin = 0 ? 1
double x = x + x
take n xs = if n == 0 then [] else case xs of { [] -> []; y : ys -> y : take (n - 1) ys }

ones = let xs = 1 : xs in xs
digits = let xs = coin : xs in xs

doubleCoin = PEVAL (double coin)
twoOnes = PEVAL (take 2 ones)
twoDigits = PEVAL (take 2 digits)

main = doubleCoin
