(** * What a lie that pays looks like: Theorems 3 and 5 of the paper *)

From Coq Require Import Bool List NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy RegretChecker.
From ExactAuction Require Import SingleBid Optimality.

(** Theorem 3. Let a report win the liar the item [j]. A true bid on [j] alone has a bidder-optimal
    outcome, and every such outcome gives the liar as much, by the true bids. *)
Theorem single_bid_suffices (m : market) liar a' o' j :
  no_negative_reserve m -> is_bidder m liar ->
  report_by liar m a' -> envy_free a' o' -> item_of o' liar = Some j ->
  (exists o, bidder_optimal (single_bid m liar j) o) /\
  forall o, bidder_optimal (single_bid m liar j) o -> utility m o' liar <<= utility m o liar.
Proof.
  intros Hreserves Hliar Hreport Hfree' Hwon. split.
  { destruct (bidder_optimal_exists (single_bid m liar j)) as (o & _ & Ho). now exists o. }
  intros o [Hfree Hoptimal]. pose proof (envy_free_content Hfree Hliar) as Hcontent.
  rewrite (single_bid_utility_is_true m liar j o), (content_utility Hcontent) in * by assumption.
  pose proof (loses_nothing _ _ _ Hcontent) as Hloss. apply utility_at_most; [assumption |].
  rewrite Hwon. intros j' [= <-] Hbelow.
  destruct (Qlt_le_dec (value m liar j) (price o' j)); [lra |].
  assert (Hsingle : envy_free (single_bid m liar j) o')
    by now apply (envy_free_for_single_bid _ _ _ a').
  specialize (Hoptimal o' liar Hsingle Hliar).
  rewrite <- (single_bid_utility_is_true m liar j o'), (content_utility Hcontent) in Hoptimal
    by assumption.
  unfold utility, utility_for in Hoptimal. now rewrite Hwon, Hbelow in Hoptimal.
Qed.

(** Theorem 5. A liar who gains envies some item, by the true bids. *)
Theorem gaining_liar_envies a o liar a' o' :
  is_bidder a liar -> bidder_optimal a o -> report_by liar a a' -> envy_free a' o' ->
  ~ utility a o' liar <<= utility a o liar ->
  exists j, is_item a j /\ ~ utility_for a liar j (price o' j) <<= utility a o' liar.
Proof.
  intros Hliar [Hfree Hoptimal] Hreport Hfree' Hgains.
  destruct (Forall_Exists_dec (fun j => utility_for a liar j (price o' j) <<= utility a o' liar))
    with (l := all_items a) as [Hnone | Hsome].
  { intro j. destruct (utility_for _ _ _ _) as [x |], (utility a o' liar) as [y |]; cbn; auto.
    destruct (Qlt_le_dec y x); [right; lra | now left]. }
  2: { apply Exists_exists in Hsome as (j & Hj%in_all_items & Henvy). now exists j. }
  rewrite Forall_forall in Hnone. destruct (report_allocation Hreport Hfree').
  assert (Hothers : forall i, is_bidder a i -> i <> liar -> content a o' i)
    by exact (report_content Hreport Hfree').
  exfalso. apply Hgains. apply Hoptimal; [| assumption]. split; [split; try assumption |].
  - intros i Hi. destruct (N.eq_dec i liar) as [-> | Hhonest].
    + pose proof (harms_nobody _ _ (proj1 Hfree) liar Hliar). clear Hnone.
      destruct (utility a o' liar), (utility a o liar); cbn in *; try tauto. lra.
    + rewrite (content_utility (Hothers i Hi Hhonest)). now apply Hothers.
  - intros i j Hi Hj.
    destruct (N.eq_dec i liar) as [-> | Hhonest]; [now apply Hnone, in_all_items |].
    rewrite (content_utility (Hothers i Hi Hhonest)). unfold utility_for.
    destruct (below _ _) eqn:Hbelow; [now apply Hothers | easy].
Qed.
