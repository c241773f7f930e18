(** * At most one stage proves that no lie pays *)

From Coq Require Import List NArith QArith Lia Lqa.
From ExactAuction Require Import Spec Tables Checker Reflection Envy Floors Soundness.
Import ListNotations.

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

Theorem one_stage_truthful m o stages :
  check m o stages = Accepted -> (length stages <= 1)%nat -> truthful m o.
Proof.
  intros Hcheck Hone liar Hliar a' o' Hreport Hfree'.
  destruct (check_sound m o stages Hcheck) as (_ & Hfree & _).
  pose proof (envy_free_content Hfree Hliar) as Hcontent.
  pose proof (report_allocation Hreport Hfree') as Ho'.
  rewrite (content_utility Hcontent). apply utility_at_most; [rewrite Qplus_0_r; apply Hcontent |].
  intros j Hwon. rewrite Qplus_0_r. pose proof (won_is_item _ _ Ho' liar j Hliar Hwon) as Hj.
  apply dearer_is_no_better; try assumption.
  unfold check in Hcheck. read_rules. rewrite (prices_are_last_floor m o stages) by assumption.
  unfold check_minimum_prices in *.
  destruct stages as [| s [|]]; cbn [for_each check_stages length] in *; read_rules; [| | lia].
  - now apply stands_on_reserves.
  - apply (liar_pays_the_last_stage m liar a'); auto using stands_on_reserves, check_auction_sound.
Qed.
