(** * The checker

    The rules of docs/certificate.md under their numbers, in the order in which checker.py tries
    them. Nothing here has to be trusted: [check_sound] says what an acceptance means. *)

From Coq Require Import Bool List NArith QArith Qminmax FMapPositive.
From ExactAuction Require Import Spec Tables Groups.
Import ListNotations.

Inductive answer := Accepted | Rejected (section number : nat) | Malformed.

Definition rule section number (holds : bool) :=
  if holds then Accepted else Rejected section number.

Definition well_formed (holds : bool) := if holds then Accepted else Malformed.

Definition both first rest := match first with Accepted => rest | _ => first end.
Infix ";;" := both (at level 61, right associativity).

Definition for_each {A} (xs : list A) (check_one : A -> answer) :=
  fold_right (fun x rest => check_one x ;; rest) Accepted xs.

Fixpoint count_from (first : N) (count : nat) :=
  match count with O => [] | S rest => first :: count_from (N.succ first) rest end.

Definition all_bidders a := count_from 0 (N.to_nat (bidders a)).
Definition all_items a := count_from 0 (N.to_nat (items a)).

Definition less x y := negb (Qle_bool y x).

(** ** 1. The auction *)

Definition check_auction a :=
  well_formed (forallb (fun j => Qle_bool 0 (reserve a j)) (all_items a)).

(** Rule 1.4. *)
Definition best (m : market) i (q : item -> Q) :=
  fold_right
    (fun b most =>
      let p := q (bid_item b) in
      if below p (bid_limit b) then Qmax (bid_value b - p) most else most)
    0 (bids_of m i).

(** ** 2. The document *)

Record listing := Listing { listed : item; listed_price : Q; rival_1 : bidder; rival_2 : bidder }.
Notation stage := (list listing) (only parsing).

Definition rivals l := [rival_1 l; rival_2 l].
Definition rivals_in (stages : list stage) := flat_map (flat_map rivals) stages.

Definition check_assignment a o :=
  for_each (all_bidders a) (fun i =>
    match item_of o i with Some j => well_formed (j <? items a)%N | None => Accepted end).

Definition check_indices a (s : stage) :=
  for_each s (fun l =>
    well_formed (listed l <? items a)%N ;;
    for_each (rivals l) (fun i => well_formed (i <? bidders a)%N)).

(** ** 3. Feasibility *)

Definition first_winners a o :=
  fold_right
    (fun i winners => match item_of o i with Some j => set j i winners | None => winners end)
    (PositiveMap.empty bidder) (all_bidders a).

Definition check_feasible a o :=
  for_each (all_items a) (fun j => rule 3 2 (Qle_bool (reserve a j) (price o j))) ;;
  let first_winner := get 0%N (first_winners a o) in
  for_each (all_bidders a) (fun i =>
    match item_of o i with
    | None => Accepted
    | Some j =>
      rule 3 1 (first_winner j =? i)%N ;;
      rule 3 3 (below (price o j) (max_price a i j)) ;;
      rule 3 4 (Qle_bool (price o j) (value a i j))
    end).

(** ** 4. No envy *)

(** Her utility, if she can afford what she wins. *)
Definition surplus a o i :=
  match item_of o i with Some j => value a i j - price o j | None => 0 end.

Definition check_no_envy (m : market) o :=
  for_each (all_bidders m) (fun i => rule 4 1 (Qeq_bool (surplus m o i) (best m i (price o)))).

(** ** 5. Minimum prices *)

(** The certificate's lower bounds: the prices listed so far. Other items are at their reserves. *)
Notation floor := (PositiveMap.t Q) (only parsing).

Definition at_reserves : floor := PositiveMap.empty Q.
Definition level a (f : floor) j := get (reserve a j) f j.

Definition lift (f : floor) (s : stage) : floor :=
  fold_right (fun l => set (listed l) (listed_price l)) f s.

Definition check_rises a f (s : stage) :=
  rule 5 1 (Nat.eqb (PositiveMap.cardinal (lift at_reserves s)) (length s)) ;;
  for_each s (fun l => rule 5 2 (less (level a f (listed l)) (listed_price l))).

Definition within p m := match m with Limit m => Qle_bool p m | NoLimit => true end.

Definition check_rival (m : market) (q : item -> Q) j i :=
  rule 5 3 (within (q j) (max_price m i j)) ;;
  rule 5 4 (Qle_bool (best m i q) (value m i j - q j)).

Fixpoint no_cycle g (s : stage) :=
  match s with
  | [] => true
  | l :: rest =>
    let x := group g (rival_1 l) in
    let y := group g (rival_2 l) in
    negb (x =? y)%N && no_cycle (join g x y) rest
  end.

Definition check_stage (m : market) f s :=
  check_rises m f s ;;
  let q := level m (lift f s) in
  for_each s (fun l => for_each (rivals l) (check_rival m q (listed l))) ;;
  rule 5 5 (no_cycle singletons s).

Fixpoint check_stages m f (stages : list stage) :=
  match stages with
  | [] => Accepted
  | s :: rest => check_stage m f s ;; check_stages m (lift f s) rest
  end.

Definition check_minimum_prices (m : market) o stages :=
  check_stages m at_reserves stages ;;
  let last := fold_left lift stages at_reserves in
  for_each (all_items m) (fun j => rule 5 6 (Qeq_bool (price o j) (level m last j))).

(** ** The whole *)

Definition check (m : market) o stages :=
  check_auction m ;;
  check_assignment m o ;;
  for_each stages (check_indices m) ;;
  check_feasible m o ;;
  check_no_envy m o ;;
  check_minimum_prices m o stages.

(** An outcome with an unsold item above its minimum price has no certificate. It is bidder-optimal
    if it meets sections 3 and 4, and gives each bidder as much as one that has. *)
Definition check_as_good (m : market) o certified :=
  check_auction m ;;
  check_assignment m o ;;
  check_feasible m o ;;
  check_no_envy m o ;;
  for_each (all_bidders m) (fun i => rule 5 6 (Qeq_bool (surplus m o i) (surplus m certified i))).
