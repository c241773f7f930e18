(** * Soundness: what the checker accepts is bidder-optimal *)

From Coq Require Import List NArith QArith Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Floors.

Lemma check_feasible_sound a o :
  check_assignment a o = Accepted -> check_feasible a o = Accepted -> allocation a o.
Proof.
  intros Hindices [Hreserves Hwinners]%both_accepted. split.
  - intros i j Hi Hwon. apply each_bidder with (2 := Hi) in Hindices.
    rewrite Hwon in Hindices. now read_rules.
  - intros i i' j Hi%(each_bidder Hwinners) Hi'%(each_bidder Hwinners) Hwon Hwon'.
    rewrite Hwon in Hi. rewrite Hwon' in Hi'. read_rules. congruence.
  - intros j Hj%(each_item Hreserves). now read_rules.
Qed.

Lemma check_no_envy_sound (m : market) o :
  check_auction m = Accepted -> check_assignment m o = Accepted ->
  check_feasible m o = Accepted -> check_no_envy m o = Accepted -> envy_free m o.
Proof.
  intros Hreserves%check_auction_sound Hindices Hfeasible Hbest.
  pose proof (check_feasible_sound m o Hindices Hfeasible) as Ho.
  apply both_accepted in Hfeasible as [_ Hwinners]. apply envy_free_if_content; [assumption |].
  intros i Hi. apply each_bidder with (2 := Hi) in Hwinners, Hbest. read_rules. split.
  - intros j Hwon. rewrite Hwon in Hwinners. now read_rules.
  - rewrite Hbest. apply best_not_negative.
  - intros j Hj Hbelow. rewrite Hbest.
    apply best_bounds_dearer; eauto using price_not_negative, Qle_refl.
Qed.

Lemma prices_are_last_floor m o stages j :
  check_minimum_prices m o stages = Accepted -> is_item m j ->
  price o j == level m (fold_left lift stages at_reserves) j.
Proof. intros [_ Hprices]%both_accepted Hj%(each_item Hprices). now read_rules. Qed.

Lemma check_minimum_prices_sound (m : market) o stages :
  check_auction m = Accepted -> for_each stages (check_indices m) = Accepted ->
  check_minimum_prices m o stages = Accepted -> minimum_prices m o.
Proof.
  intros Hreserves%check_auction_sound Hindices Hminimum o' j Hfree Hj.
  rewrite (prices_are_last_floor m o stages j Hminimum Hj).
  apply both_accepted in Hminimum as [Hstages _].
  apply content_rivals_lift_floor;
    auto using stands_on_reserves, envy_free_allocation, envy_free_content.
Qed.

(** Lemma 3 of the paper. *)
Lemma optimal_if_cheapest a o : envy_free a o -> minimum_prices a o -> bidder_optimal a o.
Proof.
  intros Hfree Hcheapest. split; [assumption |]. intros o' i Hfree' Hi.
  pose proof (envy_free_content Hfree Hi) as Hcontent. rewrite (content_utility Hcontent).
  apply utility_at_most; [apply Hcontent |]. intros j Hwon.
  assert (Hj : is_item a j) by eauto using won_is_item, envy_free_allocation.
  apply dearer_is_no_better; auto.
Qed.

Theorem check_sound m o stages :
  check m o stages = Accepted ->
  feasible m o /\ envy_free m o /\ minimum_prices m o /\ bidder_optimal m o.
Proof.
  unfold check. intro. read_rules.
  assert (Hfree : envy_free m o) by now apply check_no_envy_sound.
  assert (Hcheapest : minimum_prices m o) by now apply (check_minimum_prices_sound m o stages).
  split; [apply Hfree | auto using optimal_if_cheapest].
Qed.

Theorem check_as_good_sound m o certified stages :
  check m certified stages = Accepted -> check_as_good m o certified = Accepted ->
  bidder_optimal m o.
Proof.
  intros (_ & _ & _ & Hcertified & Hoptimal)%check_sound.
  intros [? [? [? [? Hsame]%both_accepted]%both_accepted]%both_accepted]%both_accepted.
  assert (Hfree : envy_free m o) by now apply check_no_envy_sound.
  split; [assumption |]. intros o' i Hfree' Hi. specialize (Hoptimal o' i Hfree' Hi).
  rewrite (content_utility (envy_free_content Hfree' Hi)) in *.
  rewrite (content_utility (envy_free_content Hcertified Hi)) in Hoptimal.
  rewrite (content_utility (envy_free_content Hfree Hi)).
  apply each_bidder with (2 := Hi) in Hsame. read_rules. unfold at_most in *. lra.
Qed.
