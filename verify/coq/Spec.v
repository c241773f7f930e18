(** * The specification

    Section 1.1 of Henzinger and Loitzenbauer, "Truthful unit-demand auctions with budgets
    revisited". Amounts are rationals. Bidders and items are numbered from 0. *)

From Coq Require Import NArith QArith.

Notation bidder := N (only parsing).
Notation item := N (only parsing).

Inductive limit := Limit (m : Q) | NoLimit.

Record auction := {
  bidders : N;
  items : N;
  value : bidder -> item -> Q;
  max_price : bidder -> item -> limit;
  reserve : item -> Q }.

(** [None] is the paper's dummy item. *)
Record outcome := { item_of : bidder -> option item; price : item -> Q }.

Definition is_bidder a i := (i < bidders a)%N.
Definition is_item a j := (j < items a)%N.

(** Utilities are rationals or minus infinity, in the usual order. *)
Inductive extended := Finite (x : Q) | MinusInfinity.

Definition at_most x y :=
  match x, y with
  | MinusInfinity, _ => True
  | Finite _, MinusInfinity => False
  | Finite x, Finite y => x <= y
  end.
Infix "<<=" := at_most (at level 70).

Definition raised_by (d : Q) x := match x with Finite x => Finite (x + d) | _ => x end.

(** A maximum price is strict: [p < m], which is "not [m <= p]". *)
Definition below p m := match m with Limit m => negb (Qle_bool m p) | NoLimit => true end.

(** Equation (1). *)
Definition utility_for a i j p :=
  if below p (max_price a i j) then Finite (value a i j - p) else MinusInfinity.

Definition utility a o i :=
  match item_of o i with Some j => utility_for a i j (price o j) | None => Finite 0 end.

Record feasible a o : Prop := {
  sells_items : forall i j, is_bidder a i -> item_of o i = Some j -> is_item a j;
  sells_once : forall i i' j, is_bidder a i -> is_bidder a i' ->
    item_of o i = Some j -> item_of o i' = Some j -> i = i';
  meets_reserves : forall j, is_item a j -> reserve a j <= price o j;
  harms_nobody : forall i, is_bidder a i -> Finite 0 <<= utility a o i }.

Definition envy_free a o :=
  feasible a o /\
  forall i j, is_bidder a i -> is_item a j -> utility_for a i j (price o j) <<= utility a o i.

Definition minimum_prices a o :=
  forall o' j, envy_free a o' -> is_item a j -> price o j <= price o' j.

Definition bidder_optimal a o :=
  envy_free a o /\
  forall o' i, envy_free a o' -> is_bidder a i -> utility a o' i <<= utility a o i.

(** [a'] is [a] with any bids at all in place of the liar's. *)
Record report_by (liar : bidder) a a' : Prop := {
  same_bidders : bidders a' = bidders a;
  same_items : items a' = items a;
  same_reserves : forall j, reserve a' j = reserve a j;
  same_values : forall i j, i <> liar -> value a' i j = value a i j;
  same_max_prices : forall i j, i <> liar -> max_price a' i j = max_price a i j }.

(** No envy-free outcome of any report truly gives the liar over [d] more than [o] does. *)
Definition regret_at_most a o liar d :=
  forall a' o', report_by liar a a' -> envy_free a' o' ->
  utility a o' liar <<= raised_by d (utility a o liar).

(** Some report has an envy-free outcome that gives [d] more, and so do its optimal ones. *)
Definition regret_at_least a o liar d :=
  let gains o' := raised_by d (utility a o liar) <<= utility a o' liar in
  exists a', report_by liar a a' /\
    (exists o', envy_free a' o' /\ gains o') /\ (forall o', bidder_optimal a' o' -> gains o').

Definition truthful a o := forall liar, is_bidder a liar -> regret_at_most a o liar 0.
