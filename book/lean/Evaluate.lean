import Statements

/-! Run the definitions of `Statements.lean` in rational numbers, for comparison with gridlib.
Each line of input is a game: the rows w, r, g, cap, a₁, a₂, arrival, departure and b, and then
one row for each user of some schedules. Semicolons part the rows. Each line of output is a name
and its values. -/

def rational (text : String) : Rat :=
  match text.splitOn "/" with
  | [above, below] => mkRat above.toInt! below.toNat!
  | _ => text.toInt!

def flatten {n T : Nat} (ν : Schedules Rat n T) : List Rat :=
  (List.ofFn fun i => List.ofFn (ν i)).flatten

def truth (claim : Prop) [Decidable claim] : List Rat := [if claim then 1 else 0]

def values {n T : Nat} (G : Game Rat n T) (a₁ a₂ : Fin T → Rat) (b : Rat)
    (ν : Schedules Rat n T) : List (String × List Rat) :=
  let charged (π : Price Rat T) := List.ofFn fun t => π t (total ν t)
  [ ("bill", List.ofFn (bill (G.price4 a₁ a₂) ν)),
    ("supply", List.ofFn (G.supply (total ν))),
    ("cost", [G.cost (total ν)]),
    ("price4", charged (G.price4 a₁ a₂)),
    ("tariff", charged (tariff (fun t => G.r t + a₂ t) fun t => G.w t + a₁ t)),
    ("schedules7", flatten (G.schedules7 a₁ a₂)),
    ("scale10", List.ofFn G.scale10),
    ("Condition12", @truth G.Condition12 (by unfold Game.Condition12; infer_instance)),
    ("price9", charged G.price9),
    ("schedules11", flatten G.schedules11),
    ("Condition13", @truth G.Condition13 (by unfold Game.Condition13; infer_instance)),
    ("Condition14", @truth G.Condition14 (by unfold Game.Condition14; infer_instance)),
    ("price0", charged G.price0),
    ("chi", flatten G.χ),
    ("delta", [G.δ b]),
    ("Condition17", @truth (G.Condition17 b) (by unfold Game.Condition17; infer_instance)),
    ("price15", charged (G.price15 b)),
    ("sigma", flatten (G.σ b)),
    ("cost18", [G.cost18 b]) ]

/-- The cheapest schedules at the prices c, and the test of result J for users who charge evenly
over their stays. As in gridlib, a cap is cut to the demand, and the bound to the cost. -/
def stayValues {n T : Nat} {G : Game Rat n T} (S : Stays G) (c : Fin T → Rat) :
    List (String × List Rat) :=
  let even := Vector.ofFn (total fun i t => G.g i / (S.departure i - S.arrival i) * S.τ i t)
  let x (t : Fin T) := even[t]
  [ ("presence", flatten S.τ),
    ("slot_caps", flatten fun i t => min (S.cap i t) (G.g i)),
    ("cheap", flatten (S.cheap c)),
    ("even_cost", [G.cost x]),
    ("saving", [S.saving x]),
    ("gap", [min (S.bound x) (G.cost x)]) ]

def main : IO Unit := do
  for line in ← (← IO.getStdin).lines do
    let rows := (line.splitOn ";").map fun row => (row.splitOn " ").map rational
    let row {m : Nat} (index : Nat) (k : Fin m) : Rat := rows[index]![k.val]!
    let (n, T) := (rows[2]!.length, rows[0]!.length)
    if h : 0 < n ∧ 0 < T ∧ (∀ i : Fin n, 0 < row 2 i) ∧ ∀ i : Fin n, row 2 i / T ≤ row 3 i then
      let G : Game Rat n T := ⟨row 0, row 1, row 2, row 3, h.1, h.2.1, h.2.2.1, h.2.2.2⟩
      if h : (∀ i : Fin n, 0 ≤ row 6 i ∧ row 7 i ≤ T)
          ∧ ∀ i, G.g i ≤ (row 7 i - row 6 i) * G.cap i then
        let plain := values G (row 4) (row 5) rows[8]![0]! fun i => row (9 + i)
        for (name, numbers) in plain ++ stayValues (G := G) ⟨row 6, row 7, h.1, h.2⟩ (row 5) do
          IO.println (" ".intercalate (name :: numbers.map toString))
        IO.println ""
      else
        throw (IO.userError s!"these are not stays of this game: {line}")
    else
      throw (IO.userError s!"this is not a game: {line}")
