(** * Only a rival before the last stage can gain by lying *)

From Coq Require Import List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Floors Soundness.
Import ListNotations.

Lemma others_lift_floor (m : market) liar a' o' f stages :
  no_negative_reserve m -> report_by liar m a' -> envy_free a' o' -> stands_on m o' f ->
  for_each stages (check_indices m) = Accepted -> check_stages m f stages = Accepted ->
  ~ In liar (rivals_in stages) -> stands_on m o' (fold_left lift stages f).
Proof.
  intros Hreserves Hreport Hfree Hfloor Hindices Hstages Habsent.
  apply content_rivals_lift_floor; eauto using report_allocation.
  intros i Hrival Hi. apply (report_content Hreport); congruence.
Qed.

(** The liar may be a rival in a last stage. Were her item cheap, she would be one more rival who
    wins a cheap item, just as the honest ones do, and so no item would be cheap. *)
Lemma liar_pays_the_last_stage (m : market) liar a' o' f s j :
  no_negative_reserve m -> report_by liar m a' -> envy_free a' o' -> stands_on m o' f ->
  check_indices m s = Accepted -> check_stage m f s = Accepted ->
  is_item m j -> item_of o' liar = Some j -> level m (lift f s) j <= price o' j.
Proof.
  intros Hreserves Hreport Hfree Hfloor Hindices Hstage Hj Hwon.
  destruct (Qlt_le_dec (price o' j) (level m (lift f s) j)) as [Hcheap |]; [| assumption].
  apply stage_lifts_floor; eauto using report_allocation.
  intros _ i _ _ Hi. destruct (N.eq_dec i liar) as [-> | Hhonest].
  - right. now exists j.
  - left. now apply (report_content Hreport).
Qed.

Lemma liar_pays_the_floor (m : market) liar a' o' j stages : forall f,
  no_negative_reserve m -> report_by liar m a' -> envy_free a' o' -> stands_on m o' f ->
  for_each stages (check_indices m) = Accepted -> check_stages m f stages = Accepted ->
  ~ In liar (rivals_in (removelast stages)) ->
  is_item m j -> item_of o' liar = Some j -> level m (fold_left lift stages f) j <= price o' j.
Proof.
  induction stages as [| s rest IH]; [now auto |].
  intros f Hreserves Hreport Hfree Hfloor [Hs Hindices]%both_accepted [Hstage Hrest]%both_accepted.
  destruct rest as [| next rest]; intro Habsent.
  - now apply (liar_pays_the_last_stage m liar a').
  - change (~ In liar (flat_map rivals s ++ rivals_in (removelast (next :: rest)))) in Habsent.
    rewrite in_app_iff in Habsent. apply IH; auto.
    apply (others_lift_floor m liar a' o' f [s]); try assumption.
    + cbn [for_each fold_right]. now rewrite Hs.
    + cbn [check_stages]. now rewrite Hstage.
    + cbn [rivals_in flat_map]. rewrite app_nil_r. auto.
Qed.

(** To bound her regret, bound what she makes of each item that she wins and can truly afford. *)
Lemma regret_at_most_by_item a o liar d :
  content a o liar -> is_bidder a liar -> 0 <= d ->
  (forall a' o' j, report_by liar a a' -> envy_free a' o' ->
    is_item a j -> item_of o' liar = Some j -> below (price o' j) (max_price a liar j) = true ->
    value a liar j - price o' j <= surplus a o liar + d) ->
  regret_at_most a o liar d.
Proof.
  intros Hcontent Hliar Hd Hbound a' o' Hreport Hfree. rewrite (content_utility Hcontent).
  apply utility_at_most; [pose proof (loses_nothing _ _ _ Hcontent); lra |].
  eauto 6 using won_is_item, report_allocation.
Qed.

Lemma no_regret_unless_early_rival m o stages liar d :
  check m o stages = Accepted -> is_bidder m liar -> ~ In liar (rivals_in (removelast stages)) ->
  0 <= d -> regret_at_most m o liar d.
Proof.
  intros Hcheck Hliar Habsent Hd. destruct (check_sound m o stages Hcheck) as (_ & Hfree & _).
  pose proof (envy_free_content Hfree Hliar) as Hcontent.
  apply regret_at_most_by_item; try assumption. intros a' o' j Hreport Hfree' Hj Hwon Hbelow.
  enough (value m liar j - price o' j <= surplus m o liar) by lra.
  apply dearer_is_no_better; try assumption.
  unfold check in Hcheck. read_rules. rewrite (prices_are_last_floor m o stages) by assumption.
  unfold check_minimum_prices in *. read_rules. apply (liar_pays_the_floor m liar a');
    eauto using check_auction_sound, stands_on_reserves, report_allocation.
Qed.

Theorem one_stage_truthful m o stages :
  check m o stages = Accepted -> (length stages <= 1)%nat -> truthful m o.
Proof.
  intros Hcheck Hone liar Hliar. apply (no_regret_unless_early_rival m o stages); try easy.
  destruct stages as [| s [|]]; [easy | easy | cbn in Hone; lia].
Qed.
