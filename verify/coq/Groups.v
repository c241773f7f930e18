(** * Groups of connected bidders, for finding a cycle

    One member names a group. In a join the smaller group is renamed, so n joins take about
    n log n steps. *)

From Coq Require Import List NArith FMapPositive.
From ExactAuction Require Import Tables.
Import ListNotations.

Record partition := { names : PositiveMap.t N; rosters : PositiveMap.t (list N) }.

Definition singletons := {| names := PositiveMap.empty _; rosters := PositiveMap.empty _ |}.

Definition group g i := get i (names g) i.
Definition members g x := get [x] (rosters g) x.

Definition move_into g x y := {|
  names := fold_right (fun i => set i y) (names g) (members g x);
  rosters := set y (members g x ++ members g y) (set x [] (rosters g)) |}.

Fixpoint shorter (xs ys : list N) :=
  match xs, ys with _, [] => false | [], _ => true | _ :: xs, _ :: ys => shorter xs ys end.

Definition join g x y :=
  if shorter (members g x) (members g y) then move_into g x y else move_into g y x.

Definition coherent g := forall i x, In i (members g x) <-> group g i = x.

Definition rename (x y z : N) := if (z =? x)%N then y else z.

Lemma group_of_singleton i : group singletons i = i.
Proof. apply get_empty. Qed.

Lemma singletons_coherent : coherent singletons.
Proof.
  intros i x. rewrite group_of_singleton. unfold members. cbn [rosters singletons].
  rewrite get_empty. cbn. intuition.
Qed.

Lemma move_into_renames g x y i : coherent g -> group (move_into g x y) i = rename x y (group g i).
Proof.
  intro Hg. assert (Hmoved : group (move_into g x y) i =
    if in_dec N.eq_dec i (members g x) then y else group g i).
  { unfold group. cbn [names move_into]. induction (members g x) as [| first rest IH]; [easy |].
    cbn [fold_right]. rewrite get_set, IH.
    destruct (N.eqb_spec i first), (in_dec _ i rest), (in_dec _ i (first :: rest));
      cbn [In] in *; intuition congruence. }
  rewrite Hmoved. unfold rename. specialize (Hg i x).
  destruct (in_dec _ _ _), (N.eqb_spec (group g i) x); tauto.
Qed.

Lemma move_into_coherent g x y : coherent g -> x <> y -> coherent (move_into g x y).
Proof.
  intros Hg Hapart i z. rewrite move_into_renames by assumption.
  unfold members, rename. cbn [rosters move_into]. rewrite !get_set. fold (members g z).
  destruct (N.eqb_spec z y), (N.eqb_spec z x), (N.eqb_spec (group g i) x);
    rewrite ?in_app_iff, ?(Hg i); cbn [In]; intuition congruence.
Qed.

(** All that matters of a join: one of the two groups takes the other's name. *)
Lemma join_renames g a b :
  coherent g -> a <> b ->
  coherent (join g a b) /\
  exists x y, (x = a /\ y = b \/ x = b /\ y = a) /\
    forall i, group (join g a b) i = rename x y (group g i).
Proof.
  intros Hg Hapart. unfold join.
  destruct (shorter _ _); split; auto using move_into_coherent; [exists a, b | exists b, a];
    auto using move_into_renames.
Qed.
