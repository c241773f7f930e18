(** * Where a tie-break decided no tie, no lie pays *)

From Coq Require Import Bool List NArith QArith Qminmax Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Floors Soundness.
From ExactAuction Require Import TieSpec TieBreak.
Import ListNotations.

(** Nobody prefers an item, even among those that cost exactly the bidder's maximum price. *)
Definition decides_no_tie a o := forall i j, is_bidder a i -> is_item a j ->
  may_pay (price o j) (max_price a i j) -> value a i j - price o j <= surplus a o i.

Lemma may_pay_less p q m : p <= q -> may_pay q m -> may_pay p m.
Proof. destruct m; cbn; [lra | easy]. Qed.

Section A_report_and_its_tie_break.
  Context (a a' : auction) (liar : bidder) (o o' : outcome).
  Context (Hreport : report_by liar a a') (Ho' : tie_break a' o') (Huntied : decides_no_tie a o).

  Lemma reported_allocation : allocation a o'.
  Proof.
    destruct Hreport as [Hbidders Hitems Hreserves _ _].
    destruct (envy_free_allocation (proj1 (lifted_optimal _ _ Ho'))) as [Hwon Honce Habove].
    split; unfold is_bidder, is_item in *; rewrite <- ?Hbidders, <- ?Hitems; try assumption.
    intro j. rewrite <- Hreserves. apply Habove.
  Qed.

  Lemma honest_rival_wins_below i j :
    is_bidder a i -> i <> liar -> is_item a j -> may_pay (price o j) (max_price a i j) ->
    0 <= surplus a o i <= value a i j - price o j -> price o' j < price o j ->
    wins_below o' (price o) i.
  Proof.
    intros Hi Hhonest Hj Hwithin%within_iff Hrival Hcheap.
    destruct Hreport as [Hbidders Hitems _ Hvalues Hlimits].
    assert (Hi' : is_bidder a' i) by (unfold is_bidder; now rewrite Hbidders).
    assert (Henvy : value a i j - price o' j <= surplus a' o' i).
    { rewrite <- Hvalues by assumption.
      apply (envies_nothing _ _ _ (envy_free_content (proj1 (lifted_optimal _ _ Ho')) Hi')).
      - unfold is_item. cbn. now rewrite Hitems.
      - cbn. destruct (wins o' i j); [easy |]. rewrite Hlimits; eauto using below_if_cheaper. }
    unfold surplus at 1 in Henvy. unfold wins_below.
    destruct (item_of o' i) as [won |] eqn:Hwon; [| lra].
    exists won. split; [reflexivity |]. apply Qnot_le_lt. intro Hdear.
    pose proof (within_limits _ _ Ho' i won Hi' Hwon) as Hpays.
    rewrite Hlimits in Hpays by assumption. rewrite Hvalues in Henvy by assumption.
    apply (may_pay_less _ _ _ Hdear), Huntied in Hpays; [lra | assumption |].
    exact (won_is_item _ _ reported_allocation i won Hi Hwon).
  Qed.
End A_report_and_its_tie_break.

(** No tie-break of any report gives the liar more, at a price that the liar may truly pay. *)
Theorem untied_truthful m o stages liar a' o' j :
  check_tie_break m o stages = Accepted -> decides_no_tie m o -> is_bidder m liar ->
  report_by liar m a' -> tie_break a' o' -> item_of o' liar = Some j ->
  may_pay (price o' j) (max_price m liar j) -> value m liar j - price o' j <= surplus m o liar.
Proof.
  intros Hcheck Huntied Hliar Hreport Ho' Hwon Hpays.
  pose proof (check_tie_break_sound _ _ _ Hcheck) as Ho.
  pose proof (reported_allocation _ _ _ _ Hreport Ho') as Hallocation.
  pose proof (won_is_item _ _ Hallocation liar j Hliar Hwon) as Hj.
  destruct (Qlt_le_dec (price o' j) (price o j)) as [Hcheap | Hdear].
  2: { apply (may_pay_less _ _ _ Hdear), Huntied in Hpays; [lra | assumption..]. }
  unfold check_tie_break, check_ties, check in Hcheck. read_rules.
  assert (Hprices : forall j, is_item m j ->
    price o j == level m (fold_left lift stages at_reserves) j)
    by (intros; now apply (prices_are_last_floor (lifted_market m o))).
  enough (Hfloor : stands_on m o' (fold_left lift stages at_reserves)).
  { specialize (Hfloor j Hj). specialize (Hprices j Hj). lra. }
  destruct stages as [| s [|]]; [now apply stands_on_reserves | | discriminate].
  unfold check_minimum_prices, check_stages, check_stage in *.
  cbn [for_each fold_right fold_left] in *.
  read_rules. apply no_item_is_cheap; auto using stands_on_reserves.
  set (q := level m (lift at_reserves s)) in *. intros l i Hl Hi Hlow.
  destruct (@check_indices_sound m s l i) as [Hitem Hbidder]; try assumption.
  pose proof (Hprices _ Hitem) as Hlisted.
  enough (Hwins : wins_below o' (price o) i).
  { destruct Hwins as (won & Hwins & Hbelow). exists won. split; [assumption |].
    rewrite <- Hprices; eauto using won_is_item. }
  destruct (N.eq_dec i liar) as [-> | Hhonest]; [now exists j |].
  assert (Hrival : check_rival (lifted_market m o) q (listed l) i = Accepted).
  { match goal with H : for_each s (fun l => for_each (rivals l) _) = _ |- _ =>
      exact (each_accepted (each_accepted H l Hl) i Hi) end. }
  apply both_accepted in Hrival as [Hwithin%rule_accepted%within_iff
    Hbest%rule_accepted%Qle_bool_iff].
  destruct (lifted_bids m o i (listed l)) as [Hvalue Hlimit]. rewrite Hvalue in Hbest.
  rewrite Hlimit in Hwithin.
  apply (honest_rival_wins_below m a' liar o o' Hreport Ho' Huntied i (listed l)); try assumption;
    [| | lra].
  - cbn [lifted max_price] in Hwithin. unfold wins in Hwithin.
    pose proof (within_limits _ _ Ho i (listed l) Hbidder) as Hown.
    destruct (item_of o i) as [won |]; [destruct (N.eqb_spec won (listed l)); [apply Hown;
      congruence |] |];
      apply may_pay_less with (2 := Hwithin); lra.
  - pose proof (harms_nobody _ _ (proj1 (proj1 (lifted_optimal _ _ Ho))) i Hbidder) as Hloss.
    rewrite lifted_own_utility in Hloss. split; [exact Hloss |].
    enough (surplus m o i <= best (lifted_market m o) i q) by (cbn [lifted value] in Hbest; lra).
    unfold surplus. destruct (item_of o i) as [won |] eqn:Hown; [| apply best_not_negative].
    rewrite Hprices
      by exact (sells_items _ _ (proj1 (proj1 (lifted_optimal _ _ Ho))) i won Hbidder Hown).
    unfold best. cbn [bids_of lifted_market]. rewrite Hown. apply Q.le_max_l.
Qed.
