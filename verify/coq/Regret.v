(** * The regrets of an accepted certificate are exact *)

From Coq Require Import Bool List NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Floors Soundness Truthfulness.
From ExactAuction Require Import RegretChecker SingleBid.

(** ** No regret is lower *)

Lemma at_most_trans x y z : x <<= y -> y <<= z -> x <<= z.
Proof. destruct x, y, z; cbn; try easy. apply Qle_trans. Qed.

(** An envy-free outcome of a report is enough, if her reported utility is always her true one. *)
Lemma regret_at_least_by_outcome a o i d a' lie :
  report_by i a a' -> is_bidder a' i -> envy_free a' lie ->
  (forall o', envy_free a' o' -> utility a o' i = utility a' o' i) ->
  content a o i -> surplus a o i + d <= surplus a' lie i -> regret_at_least a o i d.
Proof.
  intros Hreport Hi Hlie Htrue Hcontent Hgain.
  assert (Hgains : raised_by d (utility a o i) <<= utility a' lie i).
  { now rewrite (content_utility Hcontent), (content_utility (envy_free_content Hlie Hi)). }
  exists a'. split; [assumption | split].
  - exists lie. now rewrite (Htrue lie).
  - intros o' [Hfree Hoptimal]. rewrite (Htrue o' Hfree). eauto using at_most_trans.
Qed.

Lemma check_lie_sound (m : market) o claims i :
  check_auction m = Accepted -> envy_free m o -> is_bidder m i ->
  check_claim_form m claims i = Accepted -> check_lie m o claims i = Accepted ->
  regret_at_least m o i (regret claims i).
Proof.
  intros Hauction Hfree Hi [_ Hindices]%both_accepted. unfold check_lie, target.
  pose proof (envy_free_content Hfree Hi) as Hcontent.
  destruct (lie_of claims i) as [lie |].
  - destruct (item_of lie i) as [j |]; [| easy].
    intros [Hrules%rule_accepted Hgain]%both_accepted.
    destruct (_ ;; _) eqn:Hlie in Hrules; try easy. read_rules.
    apply (regret_at_least_by_outcome m o i _ (single_bid m i j) lie); try assumption.
    + apply single_bid_is_a_report.
    + now apply check_no_envy_sound.
    + auto using single_bid_utility_is_true, check_auction_sound.
    + lra.
  - intro Hzero. read_rules. apply (regret_at_least_by_outcome m o i _ m o); try easy. lra.
Qed.

(** ** No regret is higher *)

Lemma branch_induction (P : branch -> Prop) :
  (forall about stages branches, Forall P branches -> P (Branch about stages branches)) ->
  (forall i j stages, P (ItemBranch i j stages)) -> forall b, P b.
Proof.
  intros Hbranch Hitem. fix IH 1. intros [about stages branches | i j stages]; [| apply Hitem].
  apply Hbranch. induction branches; constructor; [apply IH | assumption].
Qed.

Lemma among_iff these i : among these i = true <-> In i these.
Proof.
  unfold among. rewrite existsb_exists. split.
  - now intros (i' & Hin & ->%N.eqb_eq).
  - exists i. now rewrite N.eqb_refl.
Qed.

Lemma not_among these i : rule 10 2 (negb (among these i)) = Accepted -> ~ In i these.
Proof. intros H%rule_accepted Hin%among_iff. now rewrite Hin in H. Qed.

Section A_lie_that_beats_her_target.
  Context (m : market) (liar : bidder) (a' : auction) (o' : outcome) (j : item) (goal : Q).
  Context (Hreserves : no_negative_reserve m) (Hreport : report_by liar m a').
  Context (Hfree : envy_free a' o') (Hj : is_item m j) (Hwon : item_of o' liar = Some j).
  Context (Haffords : below (price o' j) (max_price m liar j) = true).
  Context (Hbeats : 0 <= goal < value m liar j - price o' j).

  Lemma her_price_is_not_too_dear p : too_dear m liar j goal p = true -> ~ p <= price o' j.
  Proof.
    unfold too_dear. intros Hdear Hp. rewrite (below_if_no_dearer _ _ _ Hp Haffords) in Hdear.
    apply Qle_bool_iff in Hdear. lra.
  Qed.

  (** The floor of a branch holds as long as she is no rival above it. *)
  Lemma no_branch_rules_her_out b : forall f above,
    (~ In liar above -> stands_on m o' f) ->
    check_branch_indices m b = Accepted -> check_branch m f above b = Accepted ->
    rules_out m liar j goal f b <> true.
  Proof.
    induction b as [about stages branches IH | i' j' stages] using branch_induction;
      intros f above Hfloor [_ Hindices]%both_accepted [Hstages Hrest]%both_accepted;
      cbn [rules_out]; rewrite ?orb_true_iff, !andb_true_iff.
    - apply both_accepted in Hindices as [Hindices Hchild_indices], Hrest as [Habout Hchildren].
      intros [[Hin%among_iff Hdear] | (child & Hchild & Hout)%existsb_exists].
      + apply each_accepted with (2 := Hin), not_among in Habout. rewrite in_app_iff in Habout.
        apply (her_price_is_not_too_dear _ Hdear), (liar_pays_the_floor m liar a'); auto.
      + rewrite Forall_forall in IH. revert Hout.
        apply (IH child Hchild _ (above ++ rivals_in stages)).
        * rewrite in_app_iff. intro. apply (others_lift_floor m liar a'); auto.
        * exact (each_accepted Hchild_indices child Hchild).
        * exact (each_accepted Hchildren child Hchild).
    - intros [[->%N.eqb_eq ->%N.eqb_eq] Hdear]. apply (her_price_is_not_too_dear _ Hdear).
      assert (Hsingle : envy_free (single_bid m liar j) o').
      { apply (envy_free_for_single_bid m liar j a'); try assumption. lra. }
      apply (content_rivals_lift_floor (single_bid m liar j));
        auto using envy_free_allocation, envy_free_content.
      now apply Hfloor, not_among.
  Qed.
End A_lie_that_beats_her_target.

Lemma check_suspect_sound (m : market) o claims i :
  no_negative_reserve m -> envy_free m o -> is_bidder m i -> 0 <= regret claims i ->
  for_each (top_branches claims) (check_branch_indices m) = Accepted ->
  for_each (top_branches claims) (check_branch m at_reserves nil) = Accepted ->
  check_suspect m o claims i = Accepted -> regret_at_most m o i (regret claims i).
Proof.
  intros Hreserves Hfree Hi Hregret Hindices Hbranches Hbids.
  pose proof (envy_free_content Hfree Hi) as Hcontent.
  apply regret_at_most_by_item; try assumption. intros a' o' j Hreport Hfree' Hj Hwon Haffords.
  pose proof (report_allocation Hreport Hfree') as Ho'.
  destruct (affordable_is_bid_on m i j (price o' j)) as [Hbid Hitem];
    eauto using price_not_negative.
  apply each_accepted with (2 := Hbid), rule_accepted, existsb_exists in Hbids as (b & Hb & Hout).
  rewrite Hitem in Hout. apply Qnot_lt_le. intro Hbeats. revert Hout.
  apply (no_branch_rules_her_out m i a' o') with (above := nil); auto using stands_on_reserves.
  - pose proof (loses_nothing _ _ _ Hcontent). unfold target. lra.
  - exact (each_accepted Hindices b Hb).
  - exact (each_accepted Hbranches b Hb).
Qed.

Theorem check_regret_sound m o stages claims :
  check_regret m o stages claims = Accepted ->
  bidder_optimal m o /\
  forall i, is_bidder m i ->
    regret_at_most m o i (regret claims i) /\ regret_at_least m o i (regret claims i).
Proof.
  intros [Hforms [Hindices [Hcheck Hrest]%both_accepted]%both_accepted]%both_accepted.
  apply both_accepted in Hrest as [Hlies [Hbranches Hsuspects]%both_accepted].
  destruct (check_sound m o stages Hcheck) as (_ & Hfree & _ & Hoptimal).
  destruct (both_accepted _ _ Hcheck) as [Hauction _].
  split; [assumption |]. intros i Hi. apply each_bidder with (2 := Hi) in Hforms, Hlies.
  split; [| now apply check_lie_sound].
  apply both_accepted in Hforms as [Hregret%well_formed_accepted%Qle_bool_iff _].
  destruct (in_dec N.eq_dec i (rivals_in (removelast stages))) as [Hsuspect | Hclear].
  - apply check_suspect_sound; auto using check_auction_sound.
    exact (each_accepted Hsuspects i Hsuspect).
  - now apply (no_regret_unless_early_rival m o stages).
Qed.
