import Lean
import Examples

/-! The last step of the build. It fails unless each claim of `Statements.lean` is proved as it
stands there, is applied in `Examples.lean`, and rests on Lean's three standard axioms alone.
A `sorry` or a `native_decide` would show as a further axiom. -/

open Lean Elab Command

def standardAxioms : List Name := [``propext, ``Classical.choice, ``Quot.sound]

/-- Everything that is declared in a module, and in the modules within it. -/
def declaredIn (env : Environment) (root : Name) : Array ConstantInfo :=
  (env.header.moduleNames.zip env.header.moduleData).flatMap fun (name, module) =>
    if name.getRoot == root then module.constants else #[]

run_cmd do
  let env ← getEnv
  for declared in #[`Statements, `Proofs, `Examples].flatMap (declaredIn env) do
    for used in ← collectAxioms declared.name do
      unless standardAxioms.contains used do
        throwError "{declared.name} rests on the axiom {used}"
  let mut record := []
  for claim in declaredIn env `Statements do
    unless claim.type.isProp do continue
    let name := Name.mkSimple claim.name.toString.toLower
    unless (env.find? name).any (·.type == .const claim.name []) do
      throwError "no theorem {name} proves {claim.name}"
    unless (declaredIn env `Examples).any (·.getUsedConstantsAsSet.contains name) do
      throwError "no example applies {name}"
    record := (name.toString, toJson (← collectAxioms name)) :: record
  IO.FS.writeFile ".lake/axioms.json" (Json.mkObj record).compress
