(** * The specification of a tie-break, where a bidder may pay exactly a maximum price *)

From Coq Require Import NArith QArith.
From ExactAuction Require Import Spec.

Definition may_pay p m := match m with Limit m => p <= m | NoLimit => True end.

Definition wins o i j := match item_of o i with Some won => (won =? j)%N | None => false end.

Definition unsold a o j := forall i, is_bidder a i -> item_of o i <> Some j.

(** The auction in which no winner has a maximum price for the item that it wins. *)
Definition lifted a o := {|
  bidders := bidders a;
  items := items a;
  value := value a;
  max_price i j := if wins o i j then NoLimit else max_price a i j;
  reserve := reserve a |}.

Record tie_break a o : Prop := {
  within_limits : forall i j, is_bidder a i -> item_of o i = Some j ->
    may_pay (price o j) (max_price a i j);
  unsold_at_reserve : forall j, is_item a j -> unsold a o j -> price o j == reserve a j;
  unsold_unwanted : forall i j, is_bidder a i -> is_item a j -> unsold a o j ->
    may_pay (price o j) (max_price a i j) ->
    Finite (value a i j - price o j) <<= utility (lifted a o) o i;
  lifted_minimum : minimum_prices (lifted a o) o;
  lifted_optimal : bidder_optimal (lifted a o) o }.
