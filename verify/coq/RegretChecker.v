(** * The checker for a certificate of regret

    Sections 8 to 10 of docs/certificate.md, in the order in which checker.py tries them. *)

From Coq Require Import Bool List NArith QArith FMapPositive.
From ExactAuction Require Import Spec Tables Checker.
Import ListNotations.

(** ** 8. The document *)

Inductive branch :=
  | Branch (about : list bidder) (stages : list stage) (branches : list branch)
  | ItemBranch (i : bidder) (j : item) (stages : list stage).

Record regret_claims := {
  regret : bidder -> Q;
  lie_of : bidder -> option outcome;
  top_branches : list branch }.

Definition claims_of (regrets : list Q) (lies : list (option outcome)) branches :=
  {| regret := lookup 0 regrets; lie_of := lookup None lies; top_branches := branches |}.

Definition target a o claims i := surplus a o i + regret claims i.

Definition single_bid (m : market) i j : market := {|
  bidder_count := bidder_count m;
  item_count := item_count m;
  bids_of i' := if (i' =? i)%N then [Bid j (value m i j) (max_price m i j)] else bids_of m i';
  reserve_of := reserve_of m |}.

Fixpoint check_branch_indices a b :=
  match b with
  | Branch about stages branches =>
    well_formed (forallb (fun i => i <? bidders a)%N about) ;;
    for_each stages (check_indices a) ;;
    for_each branches (check_branch_indices a)
  | ItemBranch i j stages =>
    well_formed ((i <? bidders a) && (j <? items a))%N ;;
    for_each stages (check_indices a)
  end.

Definition check_claim_form a claims i :=
  well_formed (Qle_bool 0 (regret claims i)) ;;
  match lie_of claims i with Some lie => check_assignment a lie | None => Accepted end.

(** ** 9. No regret is lower *)

Definition is_accepted result := match result with Accepted => true | _ => false end.

Definition check_lie (m : market) o claims i :=
  match lie_of claims i with
  | None => rule 9 1 (Qeq_bool (regret claims i) 0)
  | Some lie =>
    match item_of lie i with
    | None => Rejected 9 1
    | Some j =>
      let report := single_bid m i j in
      rule 9 2 (is_accepted (check_feasible report lie ;; check_no_envy report lie)) ;;
      rule 9 3 (Qeq_bool (surplus report lie i) (target m o claims i))
    end
  end.

(** ** 10. No regret is higher *)

Definition among (these : list bidder) i := existsb (N.eqb i) these.

(** Rules 10.1 and 10.2. [above] has the rivals of the branches above. *)
Fixpoint check_branch (m : market) f (above : list bidder) b :=
  match b with
  | Branch about stages branches =>
    check_stages m f stages ;;
    for_each about (fun i => rule 10 2 (negb (among (above ++ rivals_in (removelast stages)) i))) ;;
    for_each branches (check_branch m (fold_left lift stages f) (above ++ rivals_in stages))
  | ItemBranch i j stages =>
    check_stages (single_bid m i j) f stages ;;
    rule 10 2 (negb (among above i))
  end.

Definition too_dear a i j (goal : Q) p :=
  negb (below p (max_price a i j)) || Qle_bool (value a i j - p) goal.

(** Rule 10.3, for this branch or one below it. *)
Fixpoint rules_out a i j goal f b :=
  match b with
  | Branch about stages branches =>
    let q := fold_left lift stages f in
    among about i && too_dear a i j goal (level a q j) || existsb (rules_out a i j goal q) branches
  | ItemBranch i' j' stages =>
    (i' =? i)%N && (j' =? j)%N && too_dear a i j goal (level a (fold_left lift stages f) j)
  end.

Definition check_suspect (m : market) o claims i :=
  for_each (bids_of m i) (fun b =>
    let ruled_out_by := rules_out m i (bid_item b) (target m o claims i) at_reserves in
    rule 10 4 (existsb ruled_out_by (top_branches claims))).

(** ** The whole *)

Definition check_regret (m : market) o stages claims :=
  for_each (all_bidders m) (check_claim_form m claims) ;;
  for_each (top_branches claims) (check_branch_indices m) ;;
  check m o stages ;;
  for_each (all_bidders m) (check_lie m o claims) ;;
  for_each (top_branches claims) (check_branch m at_reserves []) ;;
  for_each (rivals_in (removelast stages)) (check_suspect m o claims).
