(** * The auction in which one bidder keeps a single bid *)

From Coq Require Import List NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy RegretChecker.

Lemma single_bid_is_a_report (m : market) i j : report_by i m (single_bid m i j).
Proof. split; try reflexivity; intros i' j' Hother%N.eqb_neq; cbn; now rewrite Hother. Qed.

Lemma report_of_single_bid {m : market} {i a'} j :
  report_by i m a' -> report_by i (single_bid m i j) a'.
Proof.
  intros [? ? ? Hvalues Hlimits]. destruct (single_bid_is_a_report m i j) as [_ _ _ Hv Hm].
  split; try assumption; intros i' j' Hother; [rewrite Hv | rewrite Hm]; auto.
Qed.

Lemma single_bid_kept (m : market) i j :
  value (single_bid m i j) i j = value m i j /\ max_price (single_bid m i j) i j = max_price m i j.
Proof. cbn. rewrite N.eqb_refl. unfold bid_on. cbn. now rewrite N.eqb_refl. Qed.

Lemma single_bid_affords_no_other (m : market) i j j' p :
  0 <= p -> below p (max_price (single_bid m i j) i j') = true -> j' = j.
Proof.
  intros Hp [Hin <-]%(affordable_is_bid_on _ _ _ _ Hp). revert Hin.
  cbn [bids_of single_bid]. rewrite N.eqb_refl. now intros [<- | []].
Qed.

(** She wins that item or nothing, so her reported utility is her true one. *)
Lemma single_bid_utility_is_true (m : market) i j o :
  no_negative_reserve m -> is_bidder m i -> envy_free (single_bid m i j) o ->
  utility m o i = utility (single_bid m i j) o i.
Proof.
  intros Hreserves Hi Hfree. pose proof (envy_free_allocation Hfree) as Ho.
  unfold utility. destruct (item_of o i) as [won |] eqn:Hwon; [| reflexivity].
  assert (won = j) as ->.
  { apply (single_bid_affords_no_other m i j won (price o won)).
    - apply (price_not_negative (a := single_bid m i j)); eauto using won_is_item.
    - now apply (affords_hers _ _ _ (envy_free_content Hfree Hi)). }
  unfold utility_for. now destruct (single_bid_kept m i j) as [-> ->].
Qed.

(** Whatever she reported, if she wins an item at no true loss, the outcome is also envy-free for
    a true bid on that item alone. *)
Lemma envy_free_for_single_bid (m : market) i j a' o :
  no_negative_reserve m -> report_by i m a' -> envy_free a' o ->
  item_of o i = Some j -> below (price o j) (max_price m i j) = true -> price o j <= value m i j ->
  envy_free (single_bid m i j) o.
Proof.
  intros Hreserves Hreport%(report_of_single_bid j) Hfree Hwon Hbelow Hworth.
  pose proof (report_allocation Hreport Hfree) as Ho. apply envy_free_if_content; [assumption |].
  intros i' Hi'. destruct (N.eq_dec i' i) as [-> |]; [| now apply (report_content Hreport)].
  destruct (single_bid_kept m i j) as [Hvalue Hlimit]. split; unfold surplus; rewrite Hwon.
  - intros j' [= <-]. now rewrite Hlimit.
  - rewrite Hvalue. lra.
  - intros j' Hj' ->%single_bid_affords_no_other; [lra |].
    now apply (price_not_negative (a := single_bid m i j)).
Qed.
