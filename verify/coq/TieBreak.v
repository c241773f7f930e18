(** * The checker for a tie-break, and its soundness

    Section 13 of docs/certificate.md, in the order in which checker.py tries it. *)

From Coq Require Import Bool List NArith QArith FMapPositive Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Soundness TieSpec.

(** The first bid on an item is the one that counts. *)
Definition lifted_market (m : market) o : market := {|
  bidder_count := bidder_count m;
  item_count := item_count m;
  bids_of i :=
    match item_of o i with
    | Some j => Bid j (value m i j) NoLimit :: bids_of m i
    | None => bids_of m i
    end;
  reserve_of := reserve_of m |}.

Definition has_bid a i j :=
  negb (Qeq_bool (value a i j) 0 &&
    match max_price a i j with Limit m => Qeq_bool m 0 | _ => false end).

Definition sold_items a o :=
  fold_right (fun i sold => match item_of o i with Some j => set j true sold | None => sold end)
    (PositiveMap.empty bool) (all_bidders a).

Definition check_ties (m : market) o (stages : list (list listing)) :=
  let sold := get false (sold_items m o) in
  rule 13 1 (Nat.leb (length stages) 1) ;;
  for_each (all_bidders m) (fun i =>
    match item_of o i with
    | Some j => rule 13 2 (has_bid m i j && within (price o j) (max_price m i j))
    | None => Accepted
    end) ;;
  for_each (all_items m) (fun j => rule 13 3 (sold j || Qeq_bool (price o j) (reserve m j))) ;;
  for_each (all_bidders m) (fun i =>
    let has := surplus m o i in
    for_each (bids_of m i) (fun b =>
      let p := price o (bid_item b) in
      rule 13 4 (sold (bid_item b) || negb (within p (bid_limit b)) ||
        Qle_bool (bid_value b - p) has))).

Definition check_tie_break (m : market) o stages :=
  check_auction m ;;
  check_assignment m o ;;
  for_each stages (check_indices m) ;;
  check_ties m o stages ;;
  check (lifted_market m o) o stages.

Lemma within_iff p m : within p m = true <-> may_pay p m.
Proof. destruct m; [apply Qle_bool_iff | easy]. Qed.

Lemma unsold_is_not_sold a o j : unsold a o j -> get false (sold_items a o) j = false.
Proof.
  intro Hunsold. unfold sold_items.
  generalize (fun i Hi => Hunsold i (proj1 (in_all_bidders a i) Hi)).
  induction (all_bidders a) as [| i rest IH]; intro Hnone; [apply get_empty |]. cbn [fold_right].
  pose proof (Hnone i (or_introl eq_refl)).
  destruct (item_of o i) as [won |]; [| auto with datatypes].
  rewrite get_set. destruct (N.eqb_spec j won); [congruence | auto with datatypes].
Qed.

Lemma lifted_bids (m : market) o i j :
  value (lifted_market m o) i j = value (lifted m o) i j /\
  max_price (lifted_market m o) i j = max_price (lifted m o) i j.
Proof.
  cbn. unfold wins, bid_on. destruct (item_of o i) as [won |]; [cbn | easy].
  now destruct (N.eqb_spec won j) as [-> |].
Qed.

(** Either auction is the other with a report by somebody who is no bidder. *)
Lemma lifted_envy_free (m : market) o o' :
  envy_free (lifted_market m o) o' <-> envy_free (lifted m o) o'.
Proof.
  assert (Hsame : forall a a', report_by (bidders a) a a' -> envy_free a' o' -> envy_free a o').
  { intros a a' Hreport Hfree.
    apply envy_free_if_content; [exact (report_allocation Hreport Hfree) |].
    intros i Hi. apply (report_content Hreport Hfree i Hi). unfold is_bidder in Hi. lia. }
  split; apply Hsame; split; try reflexivity; intros i j _; now destruct (lifted_bids m o i j).
Qed.

Lemma lifted_own_utility a o i : utility (lifted a o) o i = Finite (surplus a o i).
Proof.
  unfold utility, utility_for, surplus. cbn. unfold wins.
  destruct (item_of o i); [now rewrite N.eqb_refl | reflexivity].
Qed.

Theorem check_tie_break_sound m o stages : check_tie_break m o stages = Accepted -> tie_break m o.
Proof.
  intros [Hreserves%check_auction_sound [_ [_ H]%both_accepted]%both_accepted]%both_accepted.
  apply both_accepted in H as [[_ H]%both_accepted (_ & Hfree & Hminimum & _)%check_sound].
  apply both_accepted in H as [Hlimits [Hprices Hunwanted]%both_accepted].
  apply lifted_envy_free in Hfree.
  assert (Hlifted : minimum_prices (lifted m o) o).
  { intros o' j Hfree'%lifted_envy_free. now apply Hminimum. }
  split; auto using optimal_if_cheapest.
  - intros i j Hi%(each_bidder Hlimits) Hwon. rewrite Hwon in Hi.
    now apply rule_accepted, andb_true_iff in Hi as [_ Hi%within_iff].
  - intros j Hj%(each_item Hprices)%rule_accepted Hunsold.
    rewrite unsold_is_not_sold in Hj by assumption. now apply Qeq_bool_iff.
  - intros i j Hi Hj Hunsold. pose proof (harms_nobody _ _ (proj1 Hfree) i Hi) as Hloss.
    pose proof (meets_reserves _ _ (proj1 Hfree) j Hj) as Hprice. specialize (Hreserves j Hj).
    rewrite lifted_own_utility in *. cbn [value max_price auction_of at_most]. unfold bid_on.
    destruct (find _ _) as [b |] eqn:Hfound; [| cbn in *; lra].
    apply find_some in Hfound as [Hb <-%N.eqb_eq]. intros Hwithin%within_iff.
    apply (each_accepted (each_bidder Hunwanted i Hi)), rule_accepted in Hb.
    rewrite unsold_is_not_sold, Hwithin in Hb by assumption. now apply Qle_bool_iff.
Qed.
