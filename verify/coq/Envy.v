(** * Freedom from envy, one bidder at a time

    The proofs never need more of an outcome than that it is an [allocation], and that certain
    bidders are [content]. Both survive somebody else's lie. *)

From Coq Require Import NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection.

(** The part of feasibility that does not depend on the bids. *)
Record allocation a o : Prop := {
  won_is_item : forall i j, is_bidder a i -> item_of o i = Some j -> is_item a j;
  one_winner : forall i i' j, is_bidder a i -> is_bidder a i' ->
    item_of o i = Some j -> item_of o i' = Some j -> i = i';
  above_reserve : forall j, is_item a j -> reserve a j <= price o j }.

Record content a o i : Prop := {
  affords_hers : forall j, item_of o i = Some j -> below (price o j) (max_price a i j) = true;
  loses_nothing : 0 <= surplus a o i;
  envies_nothing : forall j, is_item a j -> below (price o j) (max_price a i j) = true ->
    value a i j - price o j <= surplus a o i }.

Lemma content_utility {a o i} : content a o i -> utility a o i = Finite (surplus a o i).
Proof.
  intros [Haffords _ _]. unfold utility, surplus, utility_for.
  destruct (item_of o i); [now rewrite Haffords | reflexivity].
Qed.

Lemma envy_free_allocation {a o} : envy_free a o -> allocation a o.
Proof. intros [[] _]. now split. Qed.

Lemma envy_free_content {a o i} : envy_free a o -> is_bidder a i -> content a o i.
Proof.
  intros [[_ _ _ Hloss] Henvy] Hi. specialize (Hloss i Hi). pose proof (fun j => Henvy i j Hi) as H.
  unfold utility, utility_for in Hloss, H.
  split; unfold surplus; destruct (item_of o i) as [won |];
    try destruct (below (price o won) _) eqn:Haffords; try easy.
  1: now intros j [= <-].
  all: intros j Hj Hbelow; specialize (H j Hj); now rewrite Hbelow in H.
Qed.

Lemma envy_free_if_content a o :
  allocation a o -> (forall i, is_bidder a i -> content a o i) -> envy_free a o.
Proof.
  intros [] Hcontent. split; [split; try assumption |].
  - intros i Hi%Hcontent. rewrite (content_utility Hi). apply Hi.
  - intros i j Hi%Hcontent Hj. rewrite (content_utility Hi). unfold utility_for.
    destruct (below _ _) eqn:Hbelow; [now apply Hi | easy].
Qed.

Lemma price_not_negative {a o j} :
  no_negative_reserve a -> allocation a o -> is_item a j -> 0 <= price o j.
Proof. intros Hreserves Ho Hj. apply Qle_trans with (reserve a j); auto using above_reserve. Qed.

Lemma report_allocation {liar a a' o} : report_by liar a a' -> envy_free a' o -> allocation a o.
Proof.
  intros [Hbidders Hitems Hreserves _ _] [Hwon Honce Habove]%envy_free_allocation.
  split; unfold is_bidder, is_item in *; rewrite <- ?Hbidders, <- ?Hitems; try assumption.
  intro j. rewrite <- Hreserves. apply Habove.
Qed.

Lemma report_content {liar a a' o} :
  report_by liar a a' -> envy_free a' o -> forall i, is_bidder a i -> i <> liar -> content a o i.
Proof.
  intros [Hbidders Hitems _ Hvalues Hlimits] Hfree i Hi Hhonest.
  assert (Hsurplus : surplus a o i = surplus a' o i).
  { unfold surplus. destruct (item_of o i); [now rewrite Hvalues | reflexivity]. }
  assert (Hcontent : content a' o i).
  { apply (envy_free_content Hfree). unfold is_bidder. now rewrite Hbidders. }
  destruct Hcontent as [Haffords Hloss Henvy]. split; rewrite ?Hsurplus.
  - intro j. rewrite <- Hlimits by assumption. apply Haffords.
  - assumption.
  - intro j. unfold is_item. rewrite <- Hitems, <- Hvalues, <- Hlimits by assumption. apply Henvy.
Qed.

(** To bound a bidder's true utility in [o], bound it for each item that she can truly afford. *)
Lemma utility_at_most a o i bound :
  0 <= bound ->
  (forall j, item_of o i = Some j -> below (price o j) (max_price a i j) = true ->
    value a i j - price o j <= bound) ->
  utility a o i <<= Finite bound.
Proof.
  intros Hbound Hwon. unfold utility, utility_for. destruct (item_of o i) as [j |]; [| assumption].
  destruct (below _ _) eqn:Hbelow; [now apply Hwon | easy].
Qed.

(** Lemma 3 of the paper, for one item: paying more for it leaves a content bidder no better off. *)
Lemma dearer_is_no_better a o i j p :
  content a o i -> is_item a j -> price o j <= p -> below p (max_price a i j) = true ->
  value a i j - p <= surplus a o i.
Proof.
  intros Hcontent Hj Hdearer Hbelow%(below_if_no_dearer _ _ _ Hdearer).
  pose proof (envies_nothing _ _ _ Hcontent j Hj Hbelow). lra.
Qed.
