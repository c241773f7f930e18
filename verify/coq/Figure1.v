(** * The specification is not empty: Figure 1 of the paper

    Two bidders value two items at 10 and 2, and have a maximum price of 5. *)

From Coq Require Import List NArith QArith.
From ExactAuction Require Import Spec Tables Checker Soundness RegretChecker Regret.
Import ListNotations.

Definition true_bids := [Bid 0 10 (Limit 5); Bid 1 2 (Limit 5)].
Definition figure_1 := market_of [true_bids; true_bids] [0; 0].

(** The left graph. *)
Definition honest := outcome_of [Wins 1; Nothing] [5; 2].
Definition stages := [[Listing 0 5 0 1]; [Listing 1 2 0 1]].

Theorem figure_1_optimal : minimum_prices figure_1 honest /\ bidder_optimal figure_1 honest.
Proof. now apply (check_sound _ _ stages). Qed.

(** A dearer envy-free outcome does not have the minimum prices. But it is still bidder-optimal,
    since both bidders have a utility of 0 even at the minimum. *)
Definition all_unsold := outcome_of [Nothing; Nothing] [6; 3].

Theorem figure_1_dearer_not_minimum :
  envy_free figure_1 all_unsold /\ ~ minimum_prices figure_1 all_unsold.
Proof.
  split; [now apply check_no_envy_sound |].
  intro Hcheapest. now apply (Hcheapest honest 0%N); [apply figure_1_optimal | |].
Qed.

Theorem figure_1_dearer_still_optimal : bidder_optimal figure_1 all_unsold.
Proof. now apply (check_as_good_sound _ _ honest stages). Qed.

(** The right graph: the first bidder reports a value of 1 for the first item. *)
Definition reported := market_of [[Bid 0 1 (Limit 5); Bid 1 2 (Limit 5)]; true_bids] [0; 0].
Definition after_lie := outcome_of [Wins 1; Wins 0] [0; 0].

Theorem reported_optimal : bidder_optimal reported after_lie.
Proof. now apply (check_sound _ _ []). Qed.

(** Here the bidders have something to lose, and a dearer envy-free outcome is not optimal. *)
Definition dearer := outcome_of [Wins 1; Wins 0] [1; 1].

Theorem reported_dearer_not_optimal : envy_free reported dearer /\ ~ bidder_optimal reported dearer.
Proof.
  split; [now apply check_no_envy_sound |].
  intros [_ Hoptimal]. now apply (Hoptimal after_lie 0%N); [apply reported_optimal | |].
Qed.

Lemma reported_is_a_report : report_by 0 figure_1 reported.
Proof. split; try reflexivity; now intros [| [[] | [] |]]. Qed.

(** The lie gives her 2 in place of 0. *)
Theorem figure_1_not_truthful : ~ truthful figure_1 honest.
Proof.
  intro Htruthful. specialize (Htruthful 0%N eq_refl reported after_lie reported_is_a_report).
  now apply Htruthful; [apply reported_optimal |].
Qed.

(** No lie gives either bidder more than that. *)
Definition claims :=
  claims_of [2; 2] [Some after_lie; Some (outcome_of [Wins 0; Wins 1] [0; 0])]
    [Branch [0; 1]%N [[Listing 0 5 0 1]] []].

Theorem figure_1_regret i : is_bidder figure_1 i ->
  regret_at_most figure_1 honest i (regret claims i) /\
  regret_at_least figure_1 honest i (regret claims i).
Proof. now apply (check_regret_sound _ _ stages). Qed.
